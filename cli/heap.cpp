#include "cli/heap.hpp"

#include <malloc.h>
#include <sys/mman.h>

#include <array>
#include <cstdlib>

namespace tripcheck::cli {

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)

QuickHeap::QuickHeap() {
  constexpr int huge_page = 2 << 20;
  constexpr int block_size = 6 * huge_page;
  mallopt(M_MMAP_THRESHOLD, 16 * huge_page);
  mallopt(M_TRIM_THRESHOLD, 8 * block_size);
  // The advice stays with the addresses when the blocks go back to the heap.
  std::array<void*, 2> blocks{};
  for (void*& block : blocks) {
    block = std::aligned_alloc(huge_page, block_size);
    if (block != nullptr)
      madvise(block, block_size, MADV_HUGEPAGE);
  }
  for (void* const block : blocks)
    std::free(block);
}

QuickHeap::~QuickHeap() {
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 2 << 20);
  malloc_trim(0);
}

#else

QuickHeap::QuickHeap() = default;
QuickHeap::~QuickHeap() = default;

#endif

}  // namespace tripcheck::cli
