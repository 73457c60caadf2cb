#include "drivers/log/bytes/line_scan.hpp"

#include <bit>
#include <limits>

#include "drivers/log/bytes/eight_bytes.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace tripcheck::logs {
namespace {

/// The bits below the lowest one that is set, or all if none is.
constexpr std::uint64_t below_first(std::uint64_t bits) { return ~bits & (bits - 1); }

/// Offsets count from the start of a text, in which the line may not be the first.
struct ScannedLine {
  std::uint32_t end = 0;
  std::uint32_t separators = 0;
  std::uint32_t quotes = 0;
};

template <auto ScanLine>
[[gnu::always_inline]] inline LineScan find_separators(const char* line, char separator,
                                                       std::uint32_t* offsets, std::size_t room) {
  const ScannedLine scanned = ScanLine(line, 0, separator, offsets, room);
  return {scanned.end, scanned.separators, scanned.quotes != 0};
}

std::uint32_t quotes_around_fields(const char* text, const std::uint32_t* bounds, std::size_t fields) {
  std::uint32_t quotes = 0;
  for (std::size_t field = 0; field < fields; ++field) {
    const std::uint32_t begin = bounds[field] + 1;
    const std::uint32_t end = bounds[field + 1];
    quotes += end >= begin + 2 && text[begin] == '"' && text[end - 1] == '"' ? 2 : 0;
  }
  return quotes;
}

template <auto ScanLine>
[[gnu::always_inline]] inline SplitLines split_lines(std::string_view text, char separator,
                                                     std::size_t fields, std::size_t most,
                                                     std::uint32_t* bounds) {
  SplitLines split;
  for (std::uint32_t begin = 0; split.count < most && begin < text.size(); ++split.count) {
    const ScannedLine line = ScanLine(text.data(), begin, separator, bounds + 1, fields);
    if (line.separators + 1 != fields || line.end == begin)
      break;
    bounds[0] = begin - 1;
    bounds[fields] = line.end - (text[line.end - 1] == '\r' ? 1 : 0);
    if (line.quotes != 0) {
      if (line.quotes != quotes_around_fields(text.data(), bounds, fields))
        break;
      split.has_quotes = true;
    }
    bounds += fields + 1;
    begin = line.end + 1;
  }
  return split;
}

ScannedLine portable_line(const char* text, std::uint32_t begin, char separator, std::uint32_t* offsets,
                          std::size_t room) {
  ScannedLine line;
  for (std::uint32_t at = begin;; at += 8) {
    const std::uint64_t word = load_word(text + at);
    const std::uint64_t ends = bytes_equal(word, '\n');
    if (const std::uint64_t quotes = bytes_equal(word, '"') & below_first(ends); quotes != 0)
      line.quotes += std::popcount(quotes);
    std::uint64_t found = bytes_equal(word, separator) & below_first(ends);
    for (; found != 0 && line.separators <= room; found &= found - 1)
      offsets[line.separators++] = at + std::countr_zero(found) / 8;
    if (ends != 0) {
      line.end = at + std::countr_zero(ends) / 8;
      return line;
    }
  }
}

std::size_t portable_differences(const char* a, const char* b, std::size_t size, std::uint32_t* offsets,
                                 std::size_t room) {
  std::size_t count = 0;
  for (std::uint32_t at = 0; at < size && count <= room; at += 8) {
    const std::uint64_t difference = load_word(a + at) ^ load_word(b + at);
    if (difference == 0)
      continue;
    for (std::uint64_t found = nonzero_bytes(difference); found != 0; found &= found - 1) {
      offsets[count] = at + std::countr_zero(found) / 8;
      count += offsets[count] < size ? 1 : 0;
    }
  }
  return count;
}

double portable_number(std::uint64_t word, std::size_t size, char mark) {
  double number = 0;
  if (size == 0 || size > 8 || !parse_short_number(word & first_bytes(size), size, mark, number))
    return std::numeric_limits<double>::quiet_NaN();
  return number;
}

void portable_numbers(const char* line, const std::uint32_t* bounds, std::span<const std::uint32_t> groups,
                      char mark, double* numbers) {
  for (const std::uint32_t group : groups) {
    for (std::size_t field = group; field < group + Scanner::group_size; ++field, ++numbers) {
      const std::uint32_t begin = bounds[field] + 1;
      *numbers = portable_number(load_word(line + begin), bounds[field + 1] - begin, mark);
    }
  }
}

void portable_words(const std::uint64_t* words, const std::uint32_t* sizes, std::size_t count, char mark,
                    double* numbers) {
  for (std::size_t i = 0; i < count; ++i)
    numbers[i] = portable_number(words[i], sizes[i], mark);
}

#if defined(__x86_64__)

[[gnu::target("avx2")]] inline __m256i load_vector(const char* text) {
  return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(text));
}

[[gnu::target("avx2")]] inline std::uint64_t top_bits(__m256i low, __m256i high) {
  return static_cast<std::uint32_t>(_mm256_movemask_epi8(low)) |
         std::uint64_t{static_cast<std::uint32_t>(_mm256_movemask_epi8(high))} << 32;
}

[[gnu::target("avx2")]] inline std::uint64_t matches(__m256i low, __m256i high, char byte) {
  const __m256i wanted = _mm256_set1_epi8(byte);
  return top_bits(_mm256_cmpeq_epi8(low, wanted), _mm256_cmpeq_epi8(high, wanted));
}

[[gnu::target("avx2,bmi,popcnt")]] inline ScannedLine avx2_line(const char* text, std::uint32_t begin,
                                                                char separator, std::uint32_t* offsets,
                                                                std::size_t room) {
  std::uint32_t count = 0;
  std::uint32_t quotes = 0;
  for (std::uint32_t at = begin;; at += 64) {
    const __m256i low = load_vector(text + at);
    const __m256i high = load_vector(text + at + 32);
    const std::uint64_t ends = matches(low, high, '\n');
    quotes += static_cast<std::uint32_t>(_mm_popcnt_u64(matches(low, high, '"') & below_first(ends)));
    std::uint64_t found = matches(low, high, separator) & below_first(ends);
    if (count <= room) {
      std::uint32_t* next = offsets + count;
      count += static_cast<std::uint32_t>(_mm_popcnt_u64(found));
      // Writing four at a time, needed or not, leaves far fewer branches to mispredict.
      for (; found != 0; next += 4) {
#pragma GCC unroll 4
        for (int i = 0; i < 4; ++i) {
          next[i] = at + static_cast<std::uint32_t>(_tzcnt_u64(found));
          found &= found - 1;
        }
      }
    }
    if (ends != 0)
      return {at + static_cast<std::uint32_t>(_tzcnt_u64(ends)), count, quotes};
  }
}

[[gnu::target("avx2,bmi,popcnt"), gnu::flatten]] LineScan avx2_separators(const char* line, char separator,
                                                                          std::uint32_t* offsets,
                                                                          std::size_t room) {
  return find_separators<avx2_line>(line, separator, offsets, room);
}

[[gnu::target("avx2,bmi,popcnt"), gnu::flatten]] SplitLines avx2_lines(std::string_view text, char separator,
                                                                       std::size_t fields, std::size_t most,
                                                                       std::uint32_t* bounds) {
  return split_lines<avx2_line>(text, separator, fields, most, bounds);
}

[[gnu::target("avx2,bmi")]] std::size_t avx2_differences(const char* a, const char* b, std::size_t size,
                                                         std::uint32_t* offsets, std::size_t room) {
  std::size_t count = 0;
  for (std::uint32_t at = 0; at < size; at += 64) {
    const __m256i low = _mm256_cmpeq_epi8(load_vector(a + at), load_vector(b + at));
    const __m256i high = _mm256_cmpeq_epi8(load_vector(a + at + 32), load_vector(b + at + 32));
    std::uint64_t found = ~top_bits(low, high);
    if (size - at < 64)
      found &= (std::uint64_t{1} << (size - at)) - 1;
    if (found == 0) [[likely]]
      continue;
    for (; found != 0; found &= found - 1)
      offsets[count++] = at + static_cast<std::uint32_t>(_tzcnt_u64(found));
    if (count > room)
      break;
  }
  return count;
}

/// number_of_digits in each of four words, as doubles.
[[gnu::target("avx2")]] inline __m256d numbers_of_digits(__m256i digits) {
  const __m256i pairs = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(10 | 1 << 8));
  const __m256i fours = _mm256_madd_epi16(pairs, _mm256_set1_epi32(100 | 1 << 16));
  const __m256i eights =
      _mm256_add_epi64(_mm256_mul_epu32(fours, _mm256_set1_epi64x(10'000)), _mm256_srli_epi64(fours, 32));
  // A double of 2^52 or more holds an integer in its low bits.
  const __m256d offset = _mm256_set1_pd(0x1p52);
  return _mm256_sub_pd(_mm256_or_pd(_mm256_castsi256_pd(eights), offset), offset);
}

/// parse_short_number on four fields at once, each in a word of its own.
[[gnu::target("avx2"), gnu::always_inline]] inline void four_numbers(__m256i text, __m128i sizes, char mark,
                                                                     double* numbers) {
  const __m256i zero = _mm256_setzero_si256();
  const __m256i last_byte = _mm256_set1_epi64x(std::int64_t{1} << 56);
  const __m256i marks = _mm256_set1_epi8(static_cast<char>(mark ^ '0'));
  // Each field moves to the end of its word, with digits as 0 to 9 and zeros before them. A field of more
  // than eight bytes gets a shift too large for any of it to stay, as an empty one does.
  const __m128i spare = _mm_sub_epi32(_mm_set1_epi32(8), sizes);
  const __m256i shift = _mm256_cvtepu32_epi64(_mm_slli_epi32(spare, 3));
  text = _mm256_sllv_epi64(_mm256_xor_si256(text, _mm256_set1_epi8('0')), shift);
  const __m256i first = _mm256_sllv_epi64(_mm256_set1_epi64x(0xFF), shift);
  const __m256i ends_badly = _mm256_cmpgt_epi64(_mm256_srli_epi64(text, 56), _mm256_set1_epi64x(9));

  const __m256i minus = _mm256_and_si256(_mm256_cmpeq_epi8(text, _mm256_set1_epi8('-' ^ '0')), first);
  text = _mm256_andnot_si256(minus, text);
  const __m256i found = _mm256_cmpeq_epi8(text, marks);
  const __m256i unmarked = _mm256_cmpeq_epi64(found, zero);
  const __m256i mark_bit = _mm256_and_si256(found, _mm256_sub_epi64(zero, found));
  const __m256i before = _mm256_andnot_si256(unmarked, _mm256_sub_epi64(mark_bit, _mm256_set1_epi64x(1)));
  const __m256i through =
      _mm256_andnot_si256(unmarked, _mm256_sub_epi64(_mm256_slli_epi64(mark_bit, 8), _mm256_set1_epi64x(1)));
  text = _mm256_or_si256(_mm256_slli_epi64(_mm256_and_si256(text, before), 8),
                         _mm256_andnot_si256(through, text));

  // A 1 in the mark's place reads as the power of ten to divide by.
  const __m256i scale = _mm256_or_si256(mark_bit, _mm256_and_si256(unmarked, last_byte));
  const __m256i size = _mm256_castpd_si256(_mm256_div_pd(numbers_of_digits(text), numbers_of_digits(scale)));
  const __m256i sign = _mm256_slli_epi64(_mm256_cmpgt_epi64(minus, zero), 63);
  const __m256i digits_only = _mm256_cmpeq_epi64(_mm256_subs_epu8(text, _mm256_set1_epi8(9)), zero);
  const __m256i declined = _mm256_or_si256(_mm256_or_si256(ends_badly, _mm256_cmpeq_epi64(first, zero)),
                                           _mm256_cmpeq_epi64(digits_only, zero));
  // All ones are a NaN.
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(numbers),
                      _mm256_or_si256(_mm256_or_si256(size, sign), declined));
}

[[gnu::target("avx2")]] inline __m128i load_four(const std::uint32_t* values) {
  return _mm_loadu_si128(reinterpret_cast<const __m128i*>(values));
}

[[gnu::target("avx2")]] void avx2_numbers(const char* line, const std::uint32_t* bounds,
                                          std::span<const std::uint32_t> groups, char mark, double* numbers) {
  for (const std::uint32_t group : groups) {
    const std::uint32_t* const at = bounds + group;
    const auto word = [&](int i) { return static_cast<long long>(load_word(line + (at[i] + 1))); };
    const __m128i begins = _mm_add_epi32(load_four(at), _mm_set1_epi32(1));
    four_numbers(_mm256_setr_epi64x(word(0), word(1), word(2), word(3)),
                 _mm_sub_epi32(load_four(at + 1), begins), mark, numbers);
    numbers += Scanner::group_size;
  }
}

[[gnu::target("avx2")]] void avx2_words(const std::uint64_t* words, const std::uint32_t* sizes,
                                        std::size_t count, char mark, double* numbers) {
  for (std::size_t i = 0; i < count; i += Scanner::group_size)
    four_numbers(load_vector(reinterpret_cast<const char*>(words + i)), load_four(sizes + i), mark,
                 numbers + i);
}

#endif

}  // namespace

const Scanner& portable_scanner() {
  static constexpr Scanner scanner{find_separators<portable_line>, portable_differences, portable_numbers,
                                   split_lines<portable_line>, portable_words};
  return scanner;
}

const Scanner& best_scanner() {
#if defined(__x86_64__)
  static constexpr Scanner avx2{avx2_separators, avx2_differences, avx2_numbers, avx2_lines, avx2_words};
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("popcnt"))
    return avx2;
#endif
  return portable_scanner();
}

}  // namespace tripcheck::logs
