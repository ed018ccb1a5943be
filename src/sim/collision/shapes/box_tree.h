// A binary tree of boxes (a bounding volume hierarchy), made by cutting the items in halves along their longest axis.
#pragma once

#include <array>
#include <span>
#include <tuple>

#include "sim/collision/shapes/box.h"

namespace wobble {

// Leaves are numbered in the order of the items. A leaf whose box is empty is never visited.
class BoxTree {
 public:
  struct Node {
    Box box;
    Index second = 0;  // The second child. The first is the next node.
    Index leaf = 0;

    bool is_leaf() const { return second == 0; }
  };

  BoxTree() = default;

  // Reorders the items so that each leaf's are together. key(item, axis) orders them along an axis.
  template <class Item, class BoxOf, class Key>
  BoxTree(std::span<Item> items, std::size_t leaf_size, const BoxOf& box_of, const Key& key) {
    rebuild(items, leaf_size, box_of, key);
  }

  template <class Item, class BoxOf, class Key>
  void rebuild(std::span<Item> items, std::size_t leaf_size, const BoxOf& box_of, const Key& key) {
    nodes_.clear();
    leaves_.clear();
    if (!items.empty()) divide(items, {0, items.size()}, leaf_size, box_of, key);
  }

  const Box& bounds() const { return nodes_[0].box; }
  std::span<const Node> nodes() const { return nodes_; }
  std::size_t leaf_count() const { return leaves_.size(); }
  Range items_of(std::size_t leaf) const { return leaves_[leaf].items; }

  // After the leaves' boxes have been set, refit() brings those above them up to date.
  const Box& box_of(std::size_t leaf) const { return nodes_[leaves_[leaf].node].box; }
  Box& box_of(std::size_t leaf) { return nodes_[leaves_[leaf].node].box; }
  void refit() {
    for (std::size_t index = nodes_.size(); index-- > 0;) {
      Node& node = nodes_[index];
      if (node.is_leaf()) continue;
      node.box = nodes_[index + 1].box;
      node.box.include(nodes_[node.second].box);
    }
  }

  // Calls visit(leaf) for each leaf that overlaps the box.
  template <class Visit>
  void for_each_overlap(const Box& box, const Visit& visit) const {
    for_each_if([&](const Box& own) { return own.gap(box) < 0; }, visit);
  }

  // Calls visit(leaf) for each leaf whose box, like all those above it, is wanted.
  template <class Wanted, class Visit>
  void for_each_if(const Wanted& wanted, const Visit& visit, Index index = 0) const {
    const Node& node = nodes_[index];
    if (!wanted(node.box)) return;
    if (node.is_leaf()) return visit(node.leaf);
    for_each_if(wanted, visit, index + 1);
    for_each_if(wanted, visit, node.second);
  }

  // Calls visit(own leaf, other leaf) for each pair that overlaps. Given this tree itself, it visits each pair once,
  // and each leaf with itself.
  template <class Visit>
  void for_each_pair(const BoxTree& other, const Visit& visit) const {
    descend(other, visit, 0, 0);
  }

  // Calls visit(leaf), nearer leaves first, for those whose squared distance is below `least`. It may lower that.
  template <class Visit>
  void for_each_near(const glm::vec3& point, const float& least, const Visit& visit) const {
    const auto squared_gap = [&](Index index) { return nodes_[index].box.squared_distance(point); };
    std::array<std::pair<Index, float>, 34> stack;  // Halving bounds the depth.
    stack[0] = {0, squared_gap(0)};
    for (std::size_t depth = 1; depth > 0;) {
      auto [index, gap] = stack[--depth];
      while (gap < least && !nodes_[index].is_leaf()) {
        const std::array<Index, 2> children{index + 1, nodes_[index].second};
        const std::array gaps{squared_gap(children[0]), squared_gap(children[1])};
        const std::size_t nearer = gaps[1] < gaps[0] ? 1 : 0;
        stack[depth] = {children[1 - nearer], gaps[1 - nearer]};
        depth += gaps[1 - nearer] < least ? 1 : 0;
        std::tie(index, gap) = std::pair(children[nearer], gaps[nearer]);
      }
      if (gap < least) visit(nodes_[index].leaf);
    }
  }

 private:
  struct Leaf {
    std::size_t node;
    Range items;
  };

  template <class Visit>
  void descend(const BoxTree& other, const Visit& visit, Index own, Index theirs) const {
    const Node& a = nodes_[own];
    const Node& b = other.nodes_[theirs];
    if (!(a.box.gap(b.box) < 0)) return;
    if (a.is_leaf() && b.is_leaf()) return visit(a.leaf, b.leaf);
    if (&a == &b) {
      descend(other, visit, own + 1, own + 1);
      descend(other, visit, own + 1, a.second);
      descend(other, visit, a.second, a.second);
    } else if (b.is_leaf() || (!a.is_leaf() && a.second - own >= b.second - theirs)) {
      for (const Index child : {own + 1, a.second}) descend(other, visit, child, theirs);
    } else {
      for (const Index child : {theirs + 1, b.second}) descend(other, visit, own, child);
    }
  }

  template <class Item, class BoxOf, class Key>
  void divide(std::span<Item> all, Range range, std::size_t leaf_size, const BoxOf& box_of, const Key& key) {
    const std::span<Item> items = all.subspan(range.begin, range.size());
    Box box;
    for (const Item& item : items) box.include(box_of(item));
    const std::size_t node = nodes_.size();
    nodes_.push_back({.box = box, .leaf = static_cast<Index>(leaves_.size())});
    if (items.size() <= leaf_size) return leaves_.push_back({node, range});

    const glm::vec3 size = box.size();
    const auto axis = static_cast<int>(std::max_element(&size.x, &size.x + 3) - &size.x);
    const std::size_t half = items.size() / 2;
    std::ranges::nth_element(items, items.begin() + static_cast<std::ptrdiff_t>(half), {},
                             [&](const Item& item) { return key(item, axis); });
    divide(all, {range.begin, range.begin + half}, leaf_size, box_of, key);
    nodes_[node].second = static_cast<Index>(nodes_.size());
    divide(all, {range.begin + half, range.end}, leaf_size, box_of, key);
  }

  std::vector<Node> nodes_;
  std::vector<Leaf> leaves_;
};

}  // namespace wobble
