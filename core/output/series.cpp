#include "core/output/series.h"

#include "core/base/text.h"
#include "core/files/files.h"
#include "core/output/exchange.h"

#include <bit>
#include <ostream>

namespace ifelab {
namespace {

std::string xmlEscaped(const std::string& text) {
    std::string escaped;
    for (const char letter : text)
        escaped += std::string_view("&<>\"'\t\n").find(letter) == std::string_view::npos
                       ? std::string(1, letter)
                       : "&#" + std::to_string(letter) + ";";
    return escaped;
}

} // namespace

std::string SeriesWriter::fileName(std::size_t step) const {
    const std::string number = std::to_string(step);
    return path_.stem().string() + "_" + std::string(4 - std::min<std::size_t>(number.size(), 4), '0') + number +
           ".vtu";
}

void SeriesWriter::add(const Solution& solution, const ReferenceSolution& reference, const Control& control) {
    writeVtu(path_.parent_path() / fileName(times_.size()), solution, reference, control);
    times_.push_back(solution.model.problem().time);
    if (times_.size() <= 64 || times_.size() % (std::bit_floor(times_.size()) / 32) == 0)
        finish();
}

void SeriesWriter::finish() const {
    writeAtomically(path_, [&](std::ostream& out) {
        out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n";
        for (std::size_t step = 0; step < times_.size(); ++step)
            out << "<DataSet timestep=\"" << exactText(times_[step]) << R"(" part="0" file=")"
                << xmlEscaped(fileName(step)) << "\"/>\n";
        out << "</Collection>\n</VTKFile>\n";
    });
}

bool namesSeries(const std::filesystem::path& path) {
    return lowerCase(path.extension().string()) == ".pvd";
}

} // namespace ifelab
