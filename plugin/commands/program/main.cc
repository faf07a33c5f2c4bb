#include "plugin/commands/program/command.h"

#include <malloc.h>
#include <sched.h>
#include <sys/resource.h>

#include <chrono>
#include <csignal>
#include <iostream>
#include <thread>

namespace {

cpu_set_t hidden_cores;

/// As it is loaded, OpenBLAS starts a thread for each core. One that finds no room for its buffer
/// spins, and the process can never end. So where the address space is limited, the libraries see
/// one core while they load, and `set_threads` later starts the threads that there is room for.
void hide_cores() {
  const auto is_limited = [](int resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  };
  if ((!is_limited(RLIMIT_AS) && !is_limited(RLIMIT_DATA)) ||
      sched_getaffinity(0, sizeof(hidden_cores), &hidden_cores) != 0)
    return;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  sched_setaffinity(0, sizeof(one), &one);
}

[[gnu::used, gnu::section(".preinit_array")]] void (*const before_libraries)() = hide_cores;

/// Whether all ranks have failed alike, which they do on any fault of the input. One that has
/// failed alone would wait in vain. Higher ranks wait longer, so that the lowest tells.
bool all_ranks_failed(MPI_Comm communicator, int rank) {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(communicator, &request);
  const auto deadline =
      std::chrono::steady_clock::now() + std::chrono::seconds(5 + 2 * std::min(rank, 30));
  int arrived = 0;
  while (arrived == 0 && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
  }
  return arrived != 0;
}

bool mpi_is_running() {
  int started = 0;
  MPI_Initialized(&started);
  return started != 0;
}

} // namespace

int main(int argc, char **argv) {
  if (CPU_COUNT(&hidden_cores) > 0) {
    sched_setaffinity(0, sizeof(hidden_cores), &hidden_cores);
    mallopt(M_ARENA_MAX, 1); // Each further heap would take 64 MiB of the address space.
  }
  // A file that passes a size limit is then an error like a full disk, and not the end.
  std::signal(SIGXFSZ, SIG_IGN);
  gusset::Console console(std::cout, std::cerr);
  MPI_Comm failures = MPI_COMM_NULL;
  if (mpi_is_running())
    MPI_Comm_dup(MPI_COMM_WORLD, &failures);

  int code = 0;
  try {
    code = gusset::run_command_line({argv, argv + argc}, console);
  } catch (...) {
    const gusset::Failure failure = gusset::Failure::current();
    code = failure.code;
    if (failures != MPI_COMM_NULL && !all_ranks_failed(failures, console.ranks().rank)) {
      std::cerr << failure.what() << std::endl;
      MPI_Abort(MPI_COMM_WORLD, code);
    }
    console.out.flush();
    console.errors << failure.what() << std::endl;
  }
  console.out.flush();
  if (mpi_is_running())
    MPI_Finalize();
  return code;
}
