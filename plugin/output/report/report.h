#pragma once

#include "plugin/output/files/shared_folder.h"

#include <string>
#include <vector>

namespace gusset {

class BeamPeaks;
struct RunRecord;

/// A run as people see it. report.json stores all that report.html and design.svg show, and both
/// are made from that alone.
namespace report {

/// Stages the three files. `doubts` are the warnings that go with the result.
void write(const RunRecord &record, const BeamPeaks &peaks, const std::vector<std::string> &doubts,
           SharedFolder &folder);

/// Makes report.html and design.svg again from the report.json of a folder. Throws `InputError`.
void write_again(const std::filesystem::path &folder);

} // namespace report
} // namespace gusset
