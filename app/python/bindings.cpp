// The public header as the module ifelab._core. The package's Python files wrap it in the interface that users see.

#include "app/python/calls.h"

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

namespace ifelab {
namespace {

/// A copy. The stride is given, since pybind11 before 2.12 would ask NumPy's dtype for the size of an item, and under
/// NumPy 2 would read zero. For the same reason, nothing here may use py::dtype's members or the untyped py::array.
template <class Value>
py::array_t<Value> arrayOf(const std::vector<Value>& values) {
    py::array_t<Value> array({std::ssize(values)}, {py::ssize_t{sizeof(Value)}});
    std::ranges::copy(values, array.mutable_data()); // NumPy's own copying would release the interpreter's lock
    return array;
}

using Rows = py::array_t<double, py::array::c_style | py::array::forcecast>;

std::vector<Position> positionsOf(const Rows& rows) {
    const auto cells = rows.unchecked<2>();
    std::vector<Position> points(cells.shape(0));
    for (py::ssize_t k = 0; k < cells.shape(0); ++k)
        for (py::ssize_t axis = 0; axis < cells.shape(1); ++axis)
            points[k].at(axis) = cells(k, axis);
    return points;
}

/// A row for each: the material (0 for minus, 1 for plus, then the regions), the value, and the gradient.
Rows rowsOf(const std::vector<Probe>& probes) {
    constexpr py::ssize_t columns = 5;
    constexpr py::ssize_t item = sizeof(double);
    Rows rows({std::ssize(probes), columns}, {columns * item, item});
    double* out = rows.mutable_data();
    for (const Probe& probe : probes) {
        *out++ = probe.region >= 0 ? 2 + probe.region : probe.minus ? 0 : 1;
        *out++ = probe.value;
        out = std::copy(probe.gradient.begin(), probe.gradient.end(), out);
    }
    return rows;
}

py::object toPython(const std::optional<ErrorNorms>& norms) {
    if (!norms)
        return py::none();
    return py::make_tuple(norms->l2, norms->h1, norms->energy, norms->max, norms->maxNodal, norms->maxGradient);
}

py::object toPython(const std::optional<ErrorEstimate>& estimate) {
    if (!estimate)
        return py::none();
    return py::make_tuple(estimate->energy, estimate->relative, estimate->time);
}

py::object toPython(const std::optional<Heat>& heat) {
    if (!heat)
        return py::none();
    return py::make_tuple(heat->added, heat->stored, heat->lost, heat->swept);
}

void translate(std::exception_ptr thrown) {
    try {
        std::rethrow_exception(std::move(thrown));
    } catch (const Error& error) {
        const py::object type = py::module_::import("ifelab._results").attr("Error");
        const auto text = [](const std::string& bytes) { return py::bytes(bytes).attr("decode")("utf-8", "replace"); };
        const py::tuple arguments = py::make_tuple(
            text(error.key()), text(error.cause()), error.kind() == Error::Kind::BadInput ? "bad-input" : "unsolvable",
            error.position() < 0 ? std::nullopt : std::optional(error.position()));
        callOrSleepAtExit([&] { PyErr_SetObject(type.ptr(), arguments.ptr()); });
    }
}

Simulation solve(const std::string& scene, bool isText, const std::vector<std::string>& settings,
                 std::optional<int> step) {
    return interruptibly([&](const Stopper& stopper) {
        const Options options{step, stopper};
        return isText ? Simulation::fromText(scene, settings, options) : Simulation::load(scene, settings, options);
    });
}

Basis basisAt(const Simulation& run, double x, double y, double z) {
    return interruptibly([=](const Stopper& /*stopper*/) { return run.basis(x, y, z); });
}

void defineBasis(const py::module_& module) {
    py::class_<Basis>(module, "Basis")
        .def("cell", &Basis::cell)
        .def("is_cut", &Basis::isCut)
        .def("vertices", &Basis::vertices)
        .def("nodes", &Basis::nodes)
        .def("condition_number", &Basis::conditionNumber)
        .def("evaluate", [](const Basis& basis, const Rows& rows) {
            const std::vector<Position> points = positionsOf(rows);
            return rowsOf(
                interruptibly([basis, &points](const Stopper& stopper) { return basis.evaluate(points, stopper); }));
        });
}

void defineSimulation(const py::module_& module) {
    py::class_<Simulation>(module, "Simulation")
        .def("dimension", &Simulation::dimension)
        .def("time", &Simulation::time)
        .def("unknowns", &Simulation::unknowns)
        .def("basis", basisAt)
        .def("coefficients", [](const Simulation& run) { return arrayOf(run.coefficients()); })
        .def("estimate", [](const Simulation& run) { return toPython(run.estimate()); })
        .def(
            "heat",
            [](const Simulation& run) { return toPython(interruptibly([run](const Stopper&) { return run.heat(); })); })
        .def("steps_taken", &Simulation::stepsTaken)
        .def("next",
             [](const Simulation& run) {
                 return interruptibly([run](const Stopper& stopper) { return run.next(stopper); });
             })
        .def("errors",
             [](const Simulation& run) {
                 return toPython(interruptibly([run](const Stopper& stopper) { return run.errors(stopper); }));
             })
        .def("evaluate",
             [](const Simulation& run, const Rows& rows) {
                 const std::vector<Position> points = positionsOf(rows);
                 return rowsOf(
                     interruptibly([run, &points](const Stopper& stopper) { return run.evaluate(points, stopper); }));
             })
        .def("outflow",
             [](const Simulation& run) {
                 const Outflow outflow = interruptibly([run](const Stopper& stopper) { return run.outflow(stopper); });
                 return py::make_tuple(outflow.walls, outflow.interface, outflow.conductivity, outflow.regions);
             })
        .def("regions",
             [](const Simulation& run) {
                 py::list regions;
                 for (const RegionSummary& region : run.regions())
                     regions.append(py::make_tuple(region.name, region.isVoid, region.measure));
                 return regions;
             })
        .def("system",
             [](const Simulation& run) {
                 const System system = interruptibly([run](const Stopper& stopper) { return run.system(stopper); });
                 return py::make_tuple(arrayOf(system.values), arrayOf(system.columns), arrayOf(system.rowStarts),
                                       arrayOf(system.rightHandSide));
             })
        .def("refinement",
             [](const Simulation& run) {
                 py::list steps;
                 for (const RefinementStep& step : run.refinement())
                     steps.append(py::make_tuple(step.unknowns, toPython(step.estimate), toPython(step.errors)));
                 return steps;
             })
        .def("warnings", [](const Simulation& run) {
            py::list warnings;
            for (const Warning& warning : run.warnings())
                warnings.append(py::make_tuple(warning.code, warning.message));
            return warnings;
        });
}

} // namespace
} // namespace ifelab

PYBIND11_MODULE(_core, module) {
    // pybind11 imports a part of NumPy for its first array, and two threads that did so at once would deadlock.
    ifelab::rowsOf({});
    ifelab::prepareForExitAndFork();
    py::register_local_exception_translator(ifelab::translate);
    module.def("version", ifelab::version);
    module.def("examples", ifelab::examples);
    ifelab::defineBasis(module);
    ifelab::defineSimulation(module);
    module.def("solve", ifelab::solve);
}
