#include "elements/system/memory.h"

#include "elements/ranks/gather.h"
#include "elements/ranks/neighbours.h"

#include <malloc.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <map>
#include <optional>
#include <sstream>

namespace gusset {
namespace {

/// The number after the word `key` in a file, or at its start.
std::optional<double> number_in(const std::string &path, const std::string &key = "") {
  std::ifstream in(path);
  for (std::string word; word != key && in >> word;)
    ;
  double number = 0;
  return in >> number ? std::optional(number) : std::nullopt;
}

bool lists_memory(const std::string &names) {
  return ("," + names + ",").find(",memory,") != std::string::npos;
}

/// The path of this process's control group, in version 2 or in version 1's memory hierarchy.
std::optional<std::string> own_group(const std::string &root, bool version_2) {
  std::ifstream in(root + "/proc/self/cgroup");
  for (std::string number, controllers, path; std::getline(in, number, ':') &&
                                              std::getline(in, controllers, ':') &&
                                              std::getline(in, path);)
    if (version_2 ? controllers.empty() : lists_memory(controllers))
      return path;
  return std::nullopt;
}

std::optional<MemoryPool> pool_of_group(const std::string &folder, bool version_2) {
  const std::string files = folder + "/memory.";
  const std::optional<double> limit = number_in(files + (version_2 ? "max" : "limit_in_bytes"));
  struct stat status {};
  if (!limit || stat(folder.c_str(), &status) != 0)
    return std::nullopt;
  double used = number_in(files + (version_2 ? "current" : "usage_in_bytes")).value_or(0);
  for (const std::string cache : {"active_file", "inactive_file"})
    used -= number_in(files + "stat", version_2 ? cache : "total_" + cache).value_or(0);
  return MemoryPool{status.st_ino, *limit - std::max(0., used)};
}

/// Adds the limits of this process's group and of those above it, if a line of mountinfo has them.
void add_groups(const std::string &root, const std::string &mount, std::vector<MemoryPool> &pools) {
  std::istringstream fields(mount);
  std::string word;
  std::string top;
  std::string place;
  std::string type;
  std::string options;
  fields >> word >> word >> word >> top >> place;
  while (fields >> word && word != "-")
    ;
  fields >> type >> word >> options;
  const bool version_2 = type == "cgroup2";
  if (!version_2 && (type != "cgroup" || !lists_memory(options)))
    return;

  // A container sees the groups from its own down, but may be told the path from the machine's top.
  std::string group = own_group(root, version_2).value_or("");
  if (top != "/")
    group = group.rfind(top, 0) == 0 ? group.substr(top.size()) : "";
  if (group != "/")
    group += '/';
  for (std::size_t end = group.find('/'); end != std::string::npos; end = group.find('/', end + 1))
    if (const auto pool = pool_of_group(root + place + group.substr(0, end), version_2))
      pools.push_back(*pool);
}

} // namespace

std::vector<MemoryPool> memory_pools(const std::string &root) {
  std::vector<MemoryPool> pools;
  if (const std::optional<double> kilobytes = number_in(root + "/proc/meminfo", "MemAvailable:"))
    pools.push_back({0, 1024 * *kilobytes});
  std::ifstream mounts(root + "/proc/self/mountinfo");
  for (std::string mount; std::getline(mounts, mount);)
    add_groups(root, mount, pools);
  return pools;
}

double free_address_space() {
  double free = std::numeric_limits<double>::infinity();
  for (const auto &[resource, used] : {std::pair{RLIMIT_AS, "VmSize:"}, {RLIMIT_DATA, "VmData:"}})
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      free = std::min(free, static_cast<double>(limit.rlim_cur) -
                                1024 * number_in("/proc/self/status", used).value_or(0));
  return free;
}

void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

bool fits_in_memory(const Ranks &ranks, double bytes) {
  // Asking the system would take longer than solving so small a model.
  if (ranks.sum_of(bytes) < 2e6 * ranks.size)
    return true;
  struct Claim {
    std::uint64_t pool;
    int rank;
    double bytes;
  };
  const std::vector<MemoryPool> pools = memory_pools();
  std::vector<Claim> claims;
  for (const MemoryPool &pool : pools)
    claims.push_back({pool.id, ranks.rank, bytes});
  claims = gather(Neighbours(ranks), claims);

  bool fits = bytes <= free_address_space();
  for (const MemoryPool &pool : pools) {
    // A hierarchy that is mounted twice shows a rank the same pool twice.
    std::map<int, double> by_rank;
    for (const Claim &claim : claims)
      if (claim.pool == pool.id)
        by_rank[claim.rank] = claim.bytes;
    double left = pool.free;
    for (const auto &[rank, claimed] : by_rank)
      left -= claimed;
    fits = fits && left >= 0;
  }
  return ranks.sum_of(fits ? 0 : 1) == 0;
}

} // namespace gusset
