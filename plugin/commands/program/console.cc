#include "plugin/commands/program/command.h"

#include "elements/ranks/agreement.h"
#include "elements/ranks/message.h"
#include "elements/system/memory.h"
#include "gusset/model/errors.h"
#include "gusset/sizing/input_error.h"
#include "plugin/input/text/words.h"

#include <boost/iostreams/device/null.hpp>
#include <boost/iostreams/stream_buffer.hpp>

#include <cmath>
#include <cstdlib>

namespace gusset {
namespace {

bool was_launched_by_mpi() {
  return std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr || std::getenv("PMIX_RANK") != nullptr ||
         std::getenv("PMI_RANK") != nullptr;
}

void prepare_to_run_alone() {
  // Open MPI crashes, or blames its installation, if it cannot load its components.
  if (free_address_space() < 140e6)
    throw OutOfMemory("too little address space to start; raise ulimit -v or ulimit -d");

  // A lone process needs no daemon and no network, and starts far sooner without them.
  const char *const isolated = "OMPI_MCA_ess_singleton_isolated";
  setenv(isolated, "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);

  // All isolated processes would have the same session directory, which one removes while another
  // is making it. They put nothing in it.
  if (std::getenv(isolated) == std::string_view("1"))
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
}

const Registration<Carrier> failure_carrier("failure", "",
                                            {[](const std::exception &error) {
                                               const auto *failure =
                                                   dynamic_cast<const Failure *>(&error);
                                               return failure != nullptr
                                                          ? message::pack(failure->code,
                                                                          std::string(error.what()))
                                                          : "";
                                             },
                                             [](const std::string &bytes) {
                                               int code = 0;
                                               std::string text;
                                               message::unpack(bytes, code, text);
                                               throw Failure(code, text);
                                             }});

} // namespace

Failure Failure::current() {
  try {
    throw;
  } catch (const Failure &failure) {
    return failure;
  } catch (const InputError &error) {
    return {exit_code::bad_input, error.what()};
  } catch (const UnstableStructure &error) {
    return {exit_code::unstable, "gusset: " + printable(error.what())};
  } catch (const OutOfMemory &error) {
    return {exit_code::internal_error, std::string("gusset: ") + error.what()};
  } catch (const std::bad_alloc &) {
    return {exit_code::internal_error, "gusset: out of memory"};
  } catch (const std::exception &error) {
    const std::string text = error.what();
    // Libraries tell of a full address space in their own words, as a thread that does not start.
    const char *hint =
        std::isinf(free_address_space()) ? "" : "; perhaps out of memory under ulimit -v or -d";
    return {exit_code::internal_error,
            "gusset: internal error: " + text.substr(0, text.find("Stacktrace")) + hint};
  } catch (...) {
    return {exit_code::internal_error, "gusset: internal error"};
  }
}

Console::Console(std::ostream &out_stream, std::ostream &errors_stream)
    : out(out_stream.rdbuf()), errors(errors_stream.rdbuf()) {
  if (was_launched_by_mpi())
    ranks();
}

const Ranks &Console::ranks() {
  if (world)
    return *world;
  int started = 0;
  MPI_Initialized(&started);
  if (started == 0) {
    if (!was_launched_by_mpi())
      prepare_to_run_alone();
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  }
  if (!world.emplace(MPI_COMM_WORLD).is_first()) {
    static boost::iostreams::stream_buffer<boost::iostreams::null_sink> nowhere(
        boost::iostreams::null_sink{});
    out.rdbuf(&nowhere);
    errors.rdbuf(&nowhere);
  }
  return *world;
}

void Console::on_first_rank(const std::function<void()> &work) {
  on_each_rank([&] {
    if (!world || world->is_first())
      work();
  });
}

void Console::on_each_rank(const std::function<void()> &work) {
  if (world)
    agree(*world, work);
  else
    work();
}

void Console::warn(const std::vector<std::string> &warnings) {
  constexpr std::size_t most = 10;
  for (std::size_t i = 0; i < std::min(most, warnings.size()); ++i)
    errors << "warning: " << printable(warnings[i]) << '\n';
  if (warnings.size() > most)
    errors << "warning: and " << warnings.size() - most << " more\n";
}

} // namespace gusset
