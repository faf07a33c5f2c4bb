// Measures the figures of docs/performance.md, and prints them as rows of its table.
// benchmarks/run builds and starts it.

#include "benchmarks/scale/measurements.h"
#include "gusset/sizing/size.h"
#include "plugin/commands/program/command.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <future>
#include <iostream>
#include <sstream>

namespace gusset::benchmark {
namespace {

namespace fs = std::filesystem;

struct Run : Process {
  nlohmann::json summary;

  double operator[](const char *key) const { return summary.at(key); }

  std::string phases() const {
    std::string text;
    for (const auto &[phase, time] : summary.at("seconds").items())
      if (time > 0.02 * seconds)
        text += fmt::format("{}{} {:.0f}%", text.empty() ? "" : ", ", phase,
                            100 * time.get<double>() / seconds);
    return text;
  }
};

/// A run with the figures of its busiest ranks, as benchmarks/probe measures them.
struct Probed : Run {
  double work = 0;
  double n_collectives = 0;
};

class Benchmarks {
public:
  explicit Benchmarks(const fs::path &program)
      : program(program), folder(program.parent_path() / "benchmark") {
    fs::create_directories(folder);
  }

  void reanalysis() {
    const ProblemFile problem("parameter_files/roof.prm", {"Model=" + roof(112)});
    row("F of roof 112", "", fmt::format("{:.3f} s", unit(112)));
    row("Re-analysing roof 112 at new sizes", "1.5 F",
        fmt::format("{:.2f} F; on one thread {:.2f} F", reanalysis_seconds(problem, 0) / unit(112),
                    reanalysis_seconds(problem, 1) / unit(112)));
  }

  void optimization() {
    const Run small = size_roof(35);
    const Run large = size_roof(112);
    row("Optimizing roof 112", "300 F, 3 GB", describe(large, 112));
    row("Roof 35 to roof 112: time per cycle, memory", "20, 12 times",
        fmt::format("{:.1f}, {:.1f} times",
                    large.seconds / large["analyses"] / (small.seconds / small["analyses"]),
                    large.gigabytes / small.gigabytes));
  }

  void ranks() {
    const std::string problem = "parameter_files/roof.prm --set Model=" + roof(224);
    const Probed one = probe(problem, 1);
    // Cores that share their caches slow each other. So work is held against that of a run that
    // has company, as the ranks have.
    std::future<Probed> other =
        std::async(std::launch::async, [&] { return probe(problem, 1, "other"); });
    const Probed accompanied = probe(problem, 1);
    const double ceiling = one.seconds / accompanied.seconds + one.seconds / other.get().seconds;
    row("Two one-rank runs of roof 224 side by side", "",
        fmt::format("{:.2f} times the throughput of one", ceiling));
    const Probed alone = probe("parameter_files/bar10.prm", 1);
    row("Roof 224 on 1 rank", "",
        fmt::format(
            "{:.0f} s; {:.2f} GB, and {:.0f} s of work in company; mass {:.0f} in {} analyses",
            one.seconds, one.gigabytes - alone.gigabytes, accompanied.work - alone.work,
            one["objective"], one["analyses"]));
    row("Its phases", "", one.phases());
    for (const int n : {2, 4, 8}) {
      const Probed empty = probe("parameter_files/bar10.prm", n);
      const Probed run = probe(problem, n);
      row(fmt::format("Roof 224 on {} ranks", n),
          n == 2   ? "95% of that throughput"
          : n == 8 ? "25% of the memory, 20% of the work"
                   : "",
          fmt::format("{:.0f} s, or {:.0f}% of that throughput; {:.0f}% of the memory, {:.0f}% of "
                      "the work; {:.0f} collectives a cycle; mass {:.0f} in {} analyses",
                      run.seconds, 100 * one.seconds / run.seconds / ceiling,
                      100 * (run.gigabytes - empty.gigabytes) / (one.gigabytes - alone.gigabytes),
                      100 * (run.work - empty.work) / (accompanied.work - alone.work),
                      run.n_collectives / run["analyses"], run["objective"], run["analyses"]));
    }
  }

  void million() {
    const Run run = size_roof(350);
    row("Optimizing roof 350", "300 F, 16 GB", describe(run, 350));
    row("Its phases", "", run.phases());
  }

  void calculix() {
    const Run own = gusset("analyze " + roof(112));
    std::ofstream input(folder / "roof.inp");
    write_calculix(read_model(TextFile(roof(112))).model, input);
    input.close();
    const Process other = run_process(fmt::format("cd '{}' && ccx roof >ccx.log", folder.string()));
    row("`gusset analyze` of roof 112, against CalculiX", "15 times, a fifth of the memory",
        fmt::format("{:.1f} times ({:.2f} s, {:.1f} s); {:.2f} GB against {:.2f}",
                    other.seconds / own.seconds, own.seconds, other.seconds, own.gigabytes,
                    other.gigabytes));
  }

  void peer() {
    const char *named = std::getenv("PEER_PROBLEM");
    std::istringstream paths(named != nullptr ? named : "");
    for (std::string path; std::getline(paths, path, ':');)
      compare(fs::path(path).stem(), path, {});
    compare("Roof 6", "parameter_files/roof.prm", {"Model=" + roof(6)});
  }

  void tower() {
    const std::string tower = generate(
        "tower.3dd",
        "frame --storeys 30 --bays-x 3 --bays-y 3 --bay 8 --floor-load 2e3 --wind 2e3 --output");
    ModelFile file = read_model(TextFile(tower));
    file.model.analysis.second_order = true;
    file.model.analysis.n_modes = 4;
    std::ofstream out(tower);
    format_for(tower).write(file, out);
    out.close();
    const auto timed = [&](const std::string &command) {
      return run_process(
                 fmt::format("cd '{}' && rm -f tower.out && {} -q -i tower.3dd -o tower.out",
                             folder.string(), command))
          .seconds;
    };
    const double own = timed(program.string() + " frame3dd");
    std::string figures = fmt::format("{:.2f} s", own);
    if (std::system("command -v frame3dd >/dev/null") == 0)
      figures += fmt::format(", {:.1f} times faster", timed("frame3dd") / own);
    row("A tower of 1,200 beams, 4 load cases to second order, 4 modes", "15 times Frame3DD",
        figures);
  }

  void frame() {
    const std::string model = generate(
        "frame.model",
        "frame --storeys 30 --bays-x 10 --bays-y 10 --group-storeys 0 --floor-load 8e3 --output");
    const std::string command = "optimize benchmarks/frame.prm --fresh --set Model=" + model;
    const Run run = gusset(command);
    row(fmt::format("A frame of {} beams: stress, drift, frequency", run["members"]),
        "60 analyses, 64 s",
        fmt::format("mass {:.0f} in {} analyses, {:.0f} s, {:.2f} GB; residual {:.0e}",
                    run["objective"], run["analyses"], run.seconds, run.gigabytes,
                    run["kkt_residual"]));
    const Run again = gusset(command + " --set Analysis/Threads=1");
    row("The same on one thread, which rounds otherwise", "Mass within 0.2%",
        fmt::format("{:.2f}% apart", 100 * std::abs(again["objective"] / run["objective"] - 1)));
  }

  void steel() {
    const auto measure = [&](const std::string &work, const char *target,
                             const std::string &problem) {
      const Run run = gusset("optimize --fresh " + problem);
      row(work, target,
          fmt::format("{:.0f} s; mass {:.0f} in {} analyses", run.seconds, run["objective"],
                      run["analyses"]));
    };
    const std::string as_given = " --set 'Analysis/Assumptions=as given'";
    if (const char *office = std::getenv("OFFICE_PROBLEM"))
      measure("The office frame, to Eurocode 3 as given", "20 s", office + as_given);
    const std::string building =
        "benchmarks/building.prm --set Model=" +
        generate("building.model", "building --storeys 11 --bays 17 --zones 4 --output");
    measure("A steel building of 10,296 members, 528 groups and 20 combinations, as given",
            "5 minutes", building + as_given);
    measure("The same with safe assumptions", "5 minutes", building);
  }

  void building() {
    const Run run = gusset("optimize --fresh parameter_files/office.prm");
    row("The braced office, with a spectrum", "1 minute",
        fmt::format("{:.0f} s; mass {:.0f} in {} analyses", run.seconds, run["objective"],
                    run["analyses"]));
  }

  void shape() {
    const std::string problem = "optimize --fresh parameter_files/roof.prm --set Model=" + roof(35);
    const Run fixed = gusset(problem);
    const Run moved =
        gusset(problem + " --set 'Move top/Nodes=1:1296' --set 'Move top/Directions=0 0 1' --set "
                         "'Move top/Lower=-1' --set 'Move top/Upper=2' --set 'Move top/Each=true'");
    row("Roof 35 with the height of every top node free", "Lighter, in 10 times the time",
        fmt::format("mass {:.0f} against {:.0f}, in {:.1f} times the time", moved["objective"],
                    fixed["objective"], moved.seconds / fixed.seconds));
  }

private:
  static void row(const std::string &work, const std::string &target, const std::string &figures) {
    std::cout << "| " << work << " | " << target << " | " << figures << " |" << std::endl;
  }

  std::string generate(const std::string &name, const std::string &arguments) const {
    run_process(fmt::format("'{}' generate {} '{}'", program.string(), arguments,
                            (folder / name).string()));
    return folder / name;
  }

  std::string roof(unsigned int modules) {
    std::string &path = roofs[modules];
    if (path.empty())
      path = generate(fmt::format("roof{}.model", modules),
                      fmt::format("grid --modules {} --output", modules));
    return path;
  }

  double unit(unsigned int modules) {
    double &seconds = units[modules];
    if (seconds == 0)
      seconds = cholmod_seconds(read_model(TextFile(roof(modules))).model);
    return seconds;
  }

  Run gusset(const std::string &arguments, const std::string &launcher = "",
             const std::string &name = "results") const {
    const std::string results = folder / name;
    const Process process = run_process(fmt::format("{}'{}' {} --output '{}' >'{}.log'", launcher,
                                                    program.string(), arguments, results, results));
    return {process, nlohmann::json::parse(std::ifstream(results + "/summary.json"))};
  }

  Probed probe(const std::string &problem, int n_ranks, const std::string &name = "results") const {
    const std::string figures = folder / (name + ".probe");
    fs::remove(figures);
    Probed run{gusset(
        "optimize " + problem + " --fresh --set Analysis/Threads=1",
        fmt::format(
            "mpirun --oversubscribe --bind-to none -np {} -x LD_PRELOAD='{}' -x RANK_PROBE='{}' ",
            n_ranks, (program.parent_path() / "lib/libbenchmark_probe.so").string(), figures),
        name)};
    run.gigabytes = 0;
    std::ifstream in(figures);
    for (std::array<double, 3> rank{}; in >> rank[0] >> rank[1] >> rank[2];) {
      run.gigabytes = std::max(run.gigabytes, rank[0]);
      run.work = std::max(run.work, rank[1]);
      run.n_collectives = std::max(run.n_collectives, rank[2]);
    }
    return run;
  }

  Run size_roof(unsigned int modules) {
    return gusset(
        fmt::format("optimize parameter_files/roof.prm --fresh --set Model='{}'", roof(modules)));
  }

  std::string describe(const Run &run, unsigned int modules) {
    return fmt::format("{:.0f} F ({:.1f} s), {:.2f} GB; mass {:.0f} in {} analyses",
                       run.seconds / unit(modules), run.seconds, run.gigabytes, run["objective"],
                       run["analyses"]);
  }

  /// All are timed without reading and writing.
  static void compare(const std::string &name, const std::string &path,
                      const std::vector<std::string> &overrides) {
    constexpr double most_seconds = 30;
    const ProblemFile problem(path, overrides);
    set_threads(Ranks(MPI_COMM_SELF), 1);
    SizingResult own;
    const double seconds = seconds_of([&] { own = size(problem.model.model, problem.settings); });
    std::string figures =
        fmt::format("{:.7g} in {} analyses and {:.3f} s", own.objective, own.analyses, seconds);
    for (const PeerMethod method : {PeerMethod::slsqp, PeerMethod::mma}) {
      const PeerRun other = run_peer(method, problem, own.objective * (1 + 2e-4), most_seconds);
      figures += fmt::format("; {} {:.7g} in {} and {:.3f} s{}",
                             method == PeerMethod::mma ? "MMA" : "SLSQP", other.objective,
                             other.analyses, other.seconds, other.finished ? "" : ", unfinished");
    }
    row(name + " against SLSQP and MMA", "Fewer analyses, less time", figures);
  }

  fs::path program;
  fs::path folder;
  std::map<unsigned int, std::string> roofs;
  std::map<unsigned int, double> units;
};

} // namespace
} // namespace gusset::benchmark

int main(int argc, char **argv) try {
  using gusset::benchmark::Benchmarks;
  const std::vector<std::pair<std::string, void (Benchmarks::*)()>> all{
      {"reanalysis", &Benchmarks::reanalysis}, {"optimization", &Benchmarks::optimization},
      {"ranks", &Benchmarks::ranks},           {"calculix", &Benchmarks::calculix},
      {"tower", &Benchmarks::tower},           {"frame", &Benchmarks::frame},
      {"steel", &Benchmarks::steel},           {"peer", &Benchmarks::peer},
      {"building", &Benchmarks::building},     {"shape", &Benchmarks::shape},
      {"million", &Benchmarks::million}};
  const std::vector<std::string> chosen(argv + 1, argv + argc);

  // The programs that are measured must not inherit what MPI puts in this one's environment.
  std::vector<std::string> environment;
  for (char **entry = environ; *entry != nullptr; ++entry)
    environment.emplace_back(*entry);
  gusset::Console(std::cout, std::cerr).ranks();
  clearenv();
  for (std::string &entry : environment)
    putenv(entry.data());

  Benchmarks benchmarks(std::filesystem::absolute(argv[0]).parent_path() / "gusset");
  std::cout << "| Work | Target | Measured |\n|---|---|---|\n";
  for (const auto &[name, measure] : all)
    if (chosen.empty() || std::count(chosen.begin(), chosen.end(), name) > 0)
      (benchmarks.*measure)();
  MPI_Finalize();
  clearenv();
  return 0;
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
