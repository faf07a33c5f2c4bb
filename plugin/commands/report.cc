#include "plugin/output/report/report.h"

#include "plugin/commands/program/command.h"

namespace gusset {
namespace {

int report_command(const Arguments &arguments, Console &console) {
  const std::filesystem::path folder = arguments.get("DIR");
  console.on_first_rank([&] { report::write_again(folder); });
  console.out << "The report is " << (folder / "report.html").string() << '\n';
  return exit_code::done;
}

const Registration<Command>
    report_registration("report", "Make report.html and design.svg again from stored results",
                        {{{"DIR", "A folder of results"}}, report_command});

} // namespace
} // namespace gusset
