// A library to preload into the ranks of a benchmark. As a rank ends, it appends a line to the file
// that $RANK_PROBE names: its peak memory in GB, its processor seconds outside waiting, and its
// number of collective calls.
//
// Waiting is sampled: it is any time in MPI's libraries or in yielding the core, so it holds the
// copying of messages too. Calls are counted through MPI's profiling interface, for C and C++
// alone: those of MUMPS are not among them.

#include <dlfcn.h>
#include <mpi.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <ucontext.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <string>
#include <string_view>

namespace {

std::array<void *, 1 << 18> samples;
std::atomic<std::size_t> n_samples;
std::size_t n_collectives = 0;

void sample(int /*signal*/, siginfo_t * /*information*/, void *context) {
  const mcontext_t &machine = static_cast<ucontext_t *>(context)->uc_mcontext;
#ifdef __aarch64__
  const auto address = machine.pc;
#else
  const auto address = machine.gregs[REG_RIP];
#endif
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  samples[n_samples++ % samples.size()] = reinterpret_cast<void *>(address);
}

bool is_waiting(void *address) {
  Dl_info found{};
  if (dladdr(address, &found) == 0)
    return false;
  const std::string_view library = found.dli_fname;
  const std::string_view function = found.dli_sname != nullptr ? found.dli_sname : "";
  const std::array<std::string_view, 3> of_mpi{"libmpi", "libopen-", "/mca_"};
  return function.find("sched_yield") != std::string_view::npos ||
         std::any_of(of_mpi.begin(), of_mpi.end(), [&](std::string_view name) {
           return library.find(name) != std::string_view::npos;
         });
}

void write_figures() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const auto seconds = [](const timeval &time) {
    return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
  };
  const std::size_t n = std::min(n_samples.load(), samples.size());
  const auto n_waiting = std::count_if(samples.begin(), samples.begin() + n, is_waiting);
  const double working = 1 - static_cast<double>(n_waiting) / static_cast<double>(n + 1);
  if (const char *path = std::getenv("RANK_PROBE"))
    std::ofstream(path, std::ios::app)
        << std::to_string(static_cast<double>(usage.ru_maxrss) * 1024e-9) + ' ' +
               std::to_string(working * (seconds(usage.ru_utime) + seconds(usage.ru_stime))) + ' ' +
               std::to_string(n_collectives) + '\n';
}

template <typename Call, typename... Arguments>
int counted(Call call, Arguments... arguments) {
  ++n_collectives;
  return call(arguments...);
}

} // namespace

int MPI_Init_thread(int *argc, char ***argv, int required, int *provided) {
  const int code = PMPI_Init_thread(argc, argv, required, provided);
  struct sigaction action {};
  action.sa_sigaction = sample;
  action.sa_flags = SA_SIGINFO | SA_RESTART;
  sigaction(SIGPROF, &action, nullptr);
  const itimerval every{{0, 4000}, {0, 4000}};
  setitimer(ITIMER_PROF, &every, nullptr);
  return code;
}

int MPI_Finalize() {
  const itimerval never{};
  setitimer(ITIMER_PROF, &never, nullptr);
  write_figures();
  return PMPI_Finalize();
}

int MPI_Barrier(MPI_Comm comm) {
  return counted(PMPI_Barrier, comm);
}

int MPI_Bcast(void *buffer, int count, MPI_Datatype datatype, int root, MPI_Comm comm) {
  return counted(PMPI_Bcast, buffer, count, datatype, root, comm);
}

int MPI_Allreduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                  MPI_Comm comm) {
  return counted(PMPI_Allreduce, sendbuf, recvbuf, count, datatype, op, comm);
}

int MPI_Exscan(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
               MPI_Comm comm) {
  return counted(PMPI_Exscan, sendbuf, recvbuf, count, datatype, op, comm);
}

int MPI_Gather(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf,
               int recvcount, MPI_Datatype recvtype, int root, MPI_Comm comm) {
  return counted(PMPI_Gather, sendbuf, sendcount, sendtype, recvbuf, recvcount, recvtype, root,
                 comm);
}

int MPI_Gatherv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf,
                const int *recvcounts, const int *displs, MPI_Datatype recvtype, int root,
                MPI_Comm comm) {
  return counted(PMPI_Gatherv, sendbuf, sendcount, sendtype, recvbuf, recvcounts, displs, recvtype,
                 root, comm);
}

int MPI_Allgather(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf,
                  int recvcount, MPI_Datatype recvtype, MPI_Comm comm) {
  return counted(PMPI_Allgather, sendbuf, sendcount, sendtype, recvbuf, recvcount, recvtype, comm);
}

int MPI_Allgatherv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf,
                   const int *recvcounts, const int *displs, MPI_Datatype recvtype, MPI_Comm comm) {
  return counted(PMPI_Allgatherv, sendbuf, sendcount, sendtype, recvbuf, recvcounts, displs,
                 recvtype, comm);
}
