#include "core/output/exchange.h"

#include "core/assembly/assemble.h"
#include "core/base/text.h"
#include "core/files/files.h"
#include "core/pictures/fields.h"

#include <ostream>

namespace ifelab {
namespace {

template <class Value>
void writeArray(std::ostream& out, const char* type, const char* name, int components, Id count, const Value& value) {
    out << "<DataArray type=\"" << type << "\" Name=\"" << name << "\" NumberOfComponents=\"" << components
        << "\" format=\"ascii\">\n";
    for (Id i = 0; i < count; ++i)
        for (int k = 0; k < components; ++k)
            out << value(i, k) << (k + 1 == components ? '\n' : ' ');
    out << "</DataArray>\n";
}

/// The corners of the simplices, in right-handed order. VTK would give a left-handed simplex a negative measure.
std::vector<Id> rightHanded(const Tessellation& tiles) {
    std::vector<Id> corners = tiles.simplices;
    for (std::size_t first = 0; first < corners.size(); first += tiles.dimension + 1) {
        const auto edge = [&](int k) -> Point {
            return tiles.points[corners[first + k]] - tiles.points[corners[first]];
        };
        if (cross(edge(1), edge(2)).dot(tiles.dimension == 3 ? edge(3) : Point::UnitZ()) < 0)
            std::swap(corners[first + 1], corners[first + 2]);
    }
    return corners;
}

void writeGrid(std::ostream& out, const Tessellation& tiles, const Fields& fields) {
    constexpr int vtkTriangle = 5;
    constexpr int vtkTetrahedron = 10;
    const Id points = countOf(tiles.points);
    const int corners = tiles.dimension + 1;
    std::vector<const Tile*> tileOf;
    for (const Tile& tile : tiles.tiles)
        tileOf.resize(tile.endSimplex, &tile);
    const Id cells = countOf(tileOf);
    const std::vector<Id> simplices = rightHanded(tiles);

    out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\">\n<UnstructuredGrid>\n"
        << "<Piece NumberOfPoints=\"" << points << "\" NumberOfCells=\"" << cells << "\">\n<Points>\n";
    writeArray(out, "Float64", "position", 3, points, [&](Id i, int k) { return exactText(tiles.points[i][k]); });
    out << "</Points>\n<Cells>\n";
    writeArray(out, "Int32", "connectivity", 1, cells * corners, [&](Id i, int) { return simplices[i]; });
    writeArray(out, "Int32", "offsets", 1, cells, [&](Id i, int) { return (i + 1) * corners; });
    writeArray(out, "UInt8", "types", 1, cells, [&](Id, int) { return corners == 3 ? vtkTriangle : vtkTetrahedron; });
    out << "</Cells>\n<PointData Scalars=\"u\" Vectors=\"flux\">\n";
    writeArray(out, "Float64", "u", 1, points, [&](Id i, int) { return exactText(fields.solution[i]); });
    writeArray(out, "Float64", "flux", 3, points, [&](Id i, int k) { return exactText(fields.flux(i, k)); });
    if (fields.error.size() > 0)
        writeArray(out, "Float64", "error", 1, points, [&](Id i, int) { return exactText(fields.error[i]); });
    out << "</PointData>\n<CellData>\n";
    writeArray(out, "Int32", "side", 1, cells,
               [&](Id i, int) { return tileOf[i]->side == Minus ? -1 : static_cast<int>(tileOf[i]->side); });
    writeArray(out, "Int32", "cell", 1, cells, [&](Id i, int) { return tileOf[i]->cell; });
    out << "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

} // namespace

void writeVtu(const std::filesystem::path& path, const Solution& solution, const ReferenceSolution& reference,
              const Control& control) {
    const CutMesh& geometry = solution.model.geometry();
    const int degree = solution.space().degree;
    const Tessellation tiles =
        tessellate(geometry, {degree, geometry.mesh().dimension() == 2 ? std::max(4, degree) : degree}, control);
    const Fields fields = sampleFields(tiles, solution, reference, control);
    writeAtomically(path, [&](std::ostream& out) { writeGrid(out, tiles, fields); });
}

void writeSystem(const std::filesystem::path& matrixPath, const std::filesystem::path& rightHandSidePath,
                 const Solution& solution, const Control& control) {
    const LinearSystem system = systemOf(solution, control);
    const SparseMatrix matrix = system.matrix.expanded();
    if (!matrixPath.empty()) {
        writeAtomically(matrixPath, [&](std::ostream& out) {
            out << "%%MatrixMarket matrix coordinate real general\n"
                << matrix.rows() << ' ' << matrix.rows() << ' ' << matrix.values.size() << '\n';
            for (Id row = 0; row < matrix.rows(); ++row)
                for (Id k = matrix.pattern.starts[row]; k < matrix.pattern.starts[row + 1]; ++k)
                    out << row + 1 << ' ' << matrix.pattern.items[k] + 1 << ' ' << exactText(matrix.values[k]) << '\n';
        });
    }
    if (!rightHandSidePath.empty()) {
        writeAtomically(rightHandSidePath, [&](std::ostream& out) {
            out << "%%MatrixMarket matrix array real general\n" << matrix.rows() << " 1\n";
            for (const double value : system.rightHandSide)
                out << exactText(value) << '\n';
        });
    }
}

} // namespace ifelab
