#include "app/cli/commands.h"
#include "core/analysis/convergence.h"
#include "core/runtime/parallel.h"

#include <CLI/CLI.hpp>

using namespace ifelab::cli;

int main(int argc, char** argv) { // NOLINT(bugprone-exception-escape): runProgram catches all that input can cause
    CLI::App program("Solves interface problems, steady or in time, with immersed finite elements and their rivals.",
                     "ifelab-cli");
    program.footer("Exit status: 0 done; 2 bad input; 3 sound input that this method cannot solve on this mesh.");
    program.require_subcommand(1);
    Arguments arguments;
    int threads = 0;
    int (*chosen)(const Arguments&) = nullptr;
    const auto command = [&](const char* name, const char* help, int (*function)(const Arguments&)) {
        CLI::App* added = program.add_subcommand(name, help)->callback([&chosen, function] { chosen = function; });
        added->add_flag("--json", arguments.json, "Print one JSON object");
        added->add_option("--threads", threads, "Use at most this many threads")->check(CLI::PositiveNumber);
        return added;
    };
    const char* interpolateHelp = "Report on the exact solution's interpolant instead";
    const char* stepHelp = "End with this step in time, or this mesh of the refinement, counted from 0";

    CLI::App* solve = command("solve", "Solve a scene and report its errors", solveCommand);
    arguments.addTo(*solve, true);
    solve->add_option("--probe", arguments.probes, "Report the solution at a point; may be repeated")
        ->type_name("X,Y[,Z]")
        ->allow_extra_args(false);
    solve->add_option("--step", arguments.step, stepHelp)->type_name("K");
    solve->add_flag("--interpolate", arguments.interpolate, interpolateHelp);
    solve->add_option("--vtu", arguments.vtu, "Write the fields for ParaView; FILE.pvd gets every step in time")
        ->type_name("FILE");
    solve->add_option("--matrix", arguments.matrix, "Write the matrix over the free unknowns, as Matrix Market")
        ->type_name("FILE");
    solve->add_option("--rhs", arguments.rightHandSide, "Write its right-hand side likewise")->type_name("FILE");

    CLI::App* converge = command("converge", "Solve on several meshes and report the observed orders", convergeCommand);
    arguments.addTo(*converge, true, false);
    converge->add_option("--n", arguments.sizes, "The mesh sizes")->type_name("8,16,32");
    converge
        ->add_option("--refine", arguments.refining, "What to make finer; with both, the steps grow as the mesh does")
        ->check(CLI::IsMember(ifelab::refiningNames));
    converge->add_option("--steps", arguments.steps, "The numbers of steps, to refine in time")->type_name("8,16,32");
    converge->add_flag("--interpolate", arguments.interpolate, interpolateHelp);
    converge->add_option("--format", arguments.format, "How to print the results")
        ->check(CLI::IsMember({"table", "csv", "latex", "json"}));

    CLI::App* basis = command("basis", "Describe the shape functions of one cell", basisCommand);
    arguments.addTo(*basis, true);
    basis->add_option("--at", arguments.at, "A point in the cell")->type_name("X,Y[,Z]")->required();
    basis->add_option("--step", arguments.step, stepHelp)->type_name("K");

    CLI::App* validate =
        command("validate", "Recompute the papers' tables, and print our values beside theirs", validateCommand);
    validate->add_option("--only", arguments.only, "Only the tables whose name has this text, such as \"Ji et al.\"");
    validate->add_flag("--quick", arguments.quick, "Leave out the large meshes");

    command("methods", "List the methods and their options", methodsCommand);
    command("examples", "List the built-in examples", examplesCommand)
        ->add_option("NAME", arguments.scene, "Print this example's scene file");

    return ifelab::runProgram(program, argc, argv, [&] {
        int status = 0;
        ifelab::withThreads(threads, [&] { status = chosen(arguments); });
        return status;
    });
}
