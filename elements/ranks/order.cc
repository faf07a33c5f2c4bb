#include "elements/ranks/order.h"

#include "elements/ranks/message.h"

#include <numeric>

namespace gusset {
namespace {

/// The first rank holds about this much of a stream at a time.
constexpr std::size_t streamed_bytes = std::size_t{1} << 23;

/// Where the bytes of an entry end.
struct StreamMark {
  Order::Key key;
  std::size_t end;
};

void merge_in_order(const std::vector<std::string> &messages,
                    const std::function<void(std::string_view)> &consume) {
  std::vector<std::string> texts(messages.size());
  std::vector<std::pair<Order::Key, std::string_view>> pieces;
  for (std::size_t r = 0; r < messages.size(); ++r) {
    std::vector<StreamMark> marks;
    message::unpack(messages[r], marks, texts[r]);
    const auto n_before = static_cast<std::ptrdiff_t>(pieces.size());
    std::size_t start = 0;
    for (const StreamMark &mark : marks) {
      pieces.emplace_back(mark.key, std::string_view(texts[r]).substr(start, mark.end - start));
      start = mark.end;
    }
    std::inplace_merge(pieces.begin(), pieces.begin() + n_before, pieces.end(),
                       [](const auto &a, const auto &b) { return a.first < b.first; });
  }
  std::string merged;
  for (const auto &[key, text] : pieces)
    merged += text;
  if (!merged.empty())
    consume(merged);
}

} // namespace

Order::Order(const Ranks &ranks, std::size_t n) : ranks(ranks), keys(n), owned(n, true) {
  std::iota(keys.begin(), keys.end(), 0);
}

std::vector<unsigned int> Order::own_places(std::size_t end) const {
  std::vector<unsigned int> places;
  for (unsigned int i = 0; i < std::min(end, size()); ++i)
    if (owned[i])
      places.push_back(i);
  return places;
}

void Order::stream(const std::function<void(std::size_t, std::string &)> &produce,
                   const std::function<void(std::string_view)> &consume) const {
  // All is produced first, since the ranks would else take turns where their keys are not mixed.
  std::string bytes;
  std::vector<StreamMark> marks;
  for (const unsigned int i : own_places()) {
    produce(i, bytes);
    if (ranks.size > 1 && bytes.size() > (marks.empty() ? 0 : marks.back().end))
      marks.push_back({keys[i], bytes.size()});
    if (ranks.size == 1 && bytes.size() > streamed_bytes) {
      consume(bytes);
      bytes.clear();
    }
  }
  if (ranks.size == 1)
    return consume(bytes);

  std::size_t start = 0;
  double bound = 0;
  for (auto first = marks.begin(); !std::isinf(bound);) {
    const auto beyond = std::partition_point(first, marks.end(), [&](const StreamMark &mark) {
      return mark.end < start + streamed_bytes / ranks.size;
    });
    bound = -ranks.max_of(beyond == marks.end() ? -HUGE_VAL : -static_cast<double>(beyond->key));
    std::vector<StreamMark> sent;
    for (; first != marks.end() && static_cast<double>(first->key) <= bound; ++first)
      sent.push_back({first->key, first->end - start});
    const std::size_t n = sent.empty() ? 0 : sent.back().end;
    merge_in_order(ranks.collect(message::pack(sent, bytes.substr(start, n))), consume);
    start += n;
  }
}

Eigen::MatrixXd Order::gather(const Eigen::Ref<const Eigen::MatrixXd> &local,
                              Eigen::Index block) const {
  if (ranks.size == 1)
    return local;
  const std::vector<double> rows =
      collect<double>([&](std::size_t place, std::vector<double> &values) {
        for (Eigen::Index k = 0; k < block; ++k)
          for (const double value : local.row(block * static_cast<Eigen::Index>(place) + k))
            values.push_back(value);
      });
  const Eigen::Index n = std::max<Eigen::Index>(1, local.cols());
  return Eigen::MatrixXd::Map(rows.data(), local.cols(), static_cast<Eigen::Index>(rows.size()) / n)
      .transpose();
}

Eigen::MatrixXd Order::gather_on_all(const Eigen::Ref<const Eigen::MatrixXd> &local,
                                     Eigen::Index block) const {
  Eigen::MatrixXd whole = gather(local, block);
  message::broadcast(ranks, whole);
  return whole;
}

Eigen::MatrixXd Order::scatter(const Eigen::Ref<const Eigen::MatrixXd> &whole) const {
  if (ranks.size == 1)
    return whole;
  const std::vector<Key> all =
      collect<Key>([&](std::size_t place, std::vector<Key> &own) { own.push_back(keys[place]); });
  std::vector<std::string> requests = ranks.collect(message::pack(keys));
  Eigen::MatrixXd local;
  const auto answer = [&](int rank) {
    std::vector<Key> wanted;
    message::unpack(std::move(requests[rank]), wanted);
    Eigen::MatrixXd rows =
        Eigen::MatrixXd::Zero(static_cast<Eigen::Index>(wanted.size()), whole.cols());
    auto found = all.begin();
    for (Eigen::Index i = 0; i < rows.rows(); ++i)
      if (found = std::lower_bound(found, all.end(), wanted[i]);
          found != all.end() && *found == wanted[i])
        rows.row(i) = whole.row(found - all.begin());
    return message::pack(rows);
  };
  message::unpack(ranks.deal(answer), local);
  return local;
}

} // namespace gusset
