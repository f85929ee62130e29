#pragma once

#include "core/analysis/errors.h"

#include <filesystem>

namespace ifelab {

/// A series in time for ParaView: NAME.pvd, which lists the files NAME_0000.vtu, NAME_0001.vtu and so on beside it.
class SeriesWriter {
public:
    explicit SeriesWriter(std::filesystem::path path) : path_(std::move(path)) {}

    /// Writes the next file, as writeVtu does, for the time of the solution's problem.
    void add(const Solution& solution, const ReferenceSolution& reference, const Control& control = {});
    /// Writes the .pvd file, which lists the files so far. `add` also does this now and then, so that a run that is cut
    /// short leaves a series.
    void finish() const;

private:
    std::string fileName(std::size_t step) const;

    std::filesystem::path path_;
    std::vector<double> times_;
};

/// Whether a file of this name is a series.
bool namesSeries(const std::filesystem::path& path);

} // namespace ifelab
