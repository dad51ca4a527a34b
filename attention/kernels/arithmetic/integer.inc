/* What the integer kernels share. x86 has these instructions at both widths. The including file
 * defines VNNI(name), the intrinsic, if it has those. */
#if LANES == 8
typedef __m256i Bits;
#define X86(name) _mm256_##name
#define any(mask) _mm256_movemask_ps((Vector)(mask))
#define larger_size(size, x) maximum(size, absolute(x))
#define rough_inverse _mm256_rcp_ps
/* Twelve bits are enough, since what it gives is rounded to a byte. */
#define inverse_root _mm256_rsqrt_ps
#else
typedef __m512i Bits;
#define X86(name) _mm512_##name
#define any(mask) _mm512_movepi32_mask((Bits)(mask))
#define larger_size(size, x) _mm512_range_ps(size, x, 0xb)
#define rough_inverse _mm512_rcp14_ps
#endif

typedef int16_t Shorts __attribute__((vector_size(4 * LANES)));
typedef uint16_t UnsignedShorts __attribute__((vector_size(4 * LANES)));

#define ON_BITS(name, a, b) ((Shorts)X86(name)((Bits)(a), (Bits)(b)))
#define shorts(value) ((Shorts)X86(set1_epi16)((short)(value)))
#define add(a, b) ((Shorts)((UnsignedShorts)(a) + (UnsignedShorts)(b))) /* these two wrap */
#define subtract(a, b) ((Shorts)((UnsignedShorts)(a) - (UnsignedShorts)(b)))
#define subtract_to_zero(a, b) /* these three are unsigned */ ON_BITS(subs_epu16, a, b)
#define larger(a, b) ON_BITS(max_epu16, a, b)
#define smaller(a, b) ON_BITS(min_epu16, a, b)
#define multiply_fractions(a, b) ON_BITS(mulhrs_epi16, a, b) /* a b / 2^15, rounded */
#define byte_products(a, b) ON_BITS(maddubs_epi16, a, b)     /* unsigned by signed, added in twos */
#define products(a, b) ((Ints)ON_BITS(madd_epi16, a, b))     /* added in twos */
#define mean_of_bytes(a, b) ON_BITS(avg_epu8, a, b)
#define nearest_integers X86(cvtps_epi32)
/* Of each four shorts. */
#define swap_middles(a) X86(shufflehi_epi16)(X86(shufflelo_epi16)((Bits)(a), 0xd8), 0xd8)

#ifdef VNNI
typedef Ints ByteSums;
#define add_products(sums, a, b) ((Words)VNNI(dpwssd)((Bits)(sums), (Bits)(a), (Bits)(b)))
#define add_byte_products(sums, a, b) ((Ints)VNNI(dpbusd)((Bits)(sums), (Bits)(a), (Bits)(b)))
#define widen(sums) (sums)
#else
typedef UnsignedShorts ByteSums;
#define add_products(sums, a, b) ((sums) + (Words)products(a, b))
#define add_byte_products(sums, a, b) ((sums) + (ByteSums)byte_products(a, b))
#define widen(sums) products(sums, shorts(1))
#endif

/* Keeps the steps of several sums interleaved as they are written. The compiler would otherwise
 * make all the products first, and run out of registers. */
#define IN_ORDER(sum) __asm__ volatile("" : "+v"(sum))

#include "attention/kernels/vectors/tile.inc"

#include "attention/kernels/arithmetic/products_int8.inc"
