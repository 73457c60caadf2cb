#include "petri/memory/word_trees.hpp"

#include <algorithm>

namespace tripcheck::petri {

WordTrees::Id WordTrees::zeros(std::size_t size) {
  std::uint32_t below = 0;
  for (std::uint32_t shift = 0;; shift += bits_per_level) {
    Node node{};
    node.fill(below);
    node.back() = shift;
    below = nodes_.number_of(node);
    if (size <= std::size_t{branches} << shift)
      return below;
  }
}

WordTrees::Id WordTrees::with(Id array, std::span<const Change> changes) {
  Node node{};
  std::copy_n(node_of(array).begin(), node.size(), node.begin());
  const std::uint32_t shift = node.back();
  bool differs = false;
  while (!changes.empty()) {
    const std::uint32_t branch = branch_to(changes.front().index, shift);
    std::size_t count = 1;
    while (count < changes.size() && branch_to(changes[count].index, shift) == branch)
      ++count;
    const std::uint32_t below =
        shift == 0 ? changes[count - 1].word : with(node[branch], changes.first(count));
    differs = differs || below != node[branch];
    node[branch] = below;
    changes = changes.subspan(count);
  }
  return differs ? nodes_.number_of(node) : array;
}

void WordTrees::list_from(std::uint32_t first_index, Id from, Id to, std::vector<Change>& changes) const {
  const WordTable::Words before = node_of(from);
  const WordTable::Words after = node_of(to);
  const std::uint32_t shift = after.back();
  for (std::uint32_t branch = 0; branch < branches; ++branch) {
    if (before[branch] == after[branch])
      continue;
    const std::uint32_t index = first_index + (branch << shift);
    if (shift == 0)
      changes.push_back({index, after[branch]});
    else
      list_from(index, before[branch], after[branch], changes);
  }
}

}  // namespace tripcheck::petri
