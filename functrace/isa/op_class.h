/* gem5's operation classes: a design gives each its units and its latency. Classes that only
 * matrix, bfloat16 and RISC-V vector code reach are left out; such code takes the nearest here.
 * The last is the IntDiv of x86's microcode, which finds a few bits of a quotient and is quick. */
#pragma once

/* X(enumerator, name in design keys, name in config.ini) */
// clang-format off
#define OP_CLASSES(X) \
    X(NONE, "none", "No_OpClass") \
    X(INT_ALU, "int_alu", "IntAlu") \
    X(INT_MULT, "int_mult", "IntMult") \
    X(INT_DIV, "int_div", "IntDiv") \
    X(FLOAT_ADD, "float_add", "FloatAdd") \
    X(FLOAT_CMP, "float_cmp", "FloatCmp") \
    X(FLOAT_CVT, "float_cvt", "FloatCvt") \
    X(FLOAT_MULT, "float_mult", "FloatMult") \
    X(FLOAT_MULT_ACC, "float_mult_acc", "FloatMultAcc") \
    X(FLOAT_DIV, "float_div", "FloatDiv") \
    X(FLOAT_MISC, "float_misc", "FloatMisc") \
    X(FLOAT_SQRT, "float_sqrt", "FloatSqrt") \
    X(SIMD_ADD, "simd_add", "SimdAdd") \
    X(SIMD_ADD_ACC, "simd_add_acc", "SimdAddAcc") \
    X(SIMD_ALU, "simd_alu", "SimdAlu") \
    X(SIMD_CMP, "simd_cmp", "SimdCmp") \
    X(SIMD_CVT, "simd_cvt", "SimdCvt") \
    X(SIMD_MISC, "simd_misc", "SimdMisc") \
    X(SIMD_MULT, "simd_mult", "SimdMult") \
    X(SIMD_MULT_ACC, "simd_mult_acc", "SimdMultAcc") \
    X(SIMD_MAT_MULT_ACC, "simd_mat_mult_acc", "SimdMatMultAcc") \
    X(SIMD_SHIFT, "simd_shift", "SimdShift") \
    X(SIMD_SHIFT_ACC, "simd_shift_acc", "SimdShiftAcc") \
    X(SIMD_DIV, "simd_div", "SimdDiv") \
    X(SIMD_SQRT, "simd_sqrt", "SimdSqrt") \
    X(SIMD_FLOAT_ADD, "simd_float_add", "SimdFloatAdd") \
    X(SIMD_FLOAT_ALU, "simd_float_alu", "SimdFloatAlu") \
    X(SIMD_FLOAT_CMP, "simd_float_cmp", "SimdFloatCmp") \
    X(SIMD_FLOAT_CVT, "simd_float_cvt", "SimdFloatCvt") \
    X(SIMD_FLOAT_DIV, "simd_float_div", "SimdFloatDiv") \
    X(SIMD_FLOAT_MISC, "simd_float_misc", "SimdFloatMisc") \
    X(SIMD_FLOAT_MULT, "simd_float_mult", "SimdFloatMult") \
    X(SIMD_FLOAT_MULT_ACC, "simd_float_mult_acc", "SimdFloatMultAcc") \
    X(SIMD_FLOAT_MAT_MULT_ACC, "simd_float_mat_mult_acc", "SimdFloatMatMultAcc") \
    X(SIMD_FLOAT_SQRT, "simd_float_sqrt", "SimdFloatSqrt") \
    X(SIMD_REDUCE_ADD, "simd_reduce_add", "SimdReduceAdd") \
    X(SIMD_REDUCE_ALU, "simd_reduce_alu", "SimdReduceAlu") \
    X(SIMD_REDUCE_CMP, "simd_reduce_cmp", "SimdReduceCmp") \
    X(SIMD_FLOAT_REDUCE_ADD, "simd_float_reduce_add", "SimdFloatReduceAdd") \
    X(SIMD_FLOAT_REDUCE_CMP, "simd_float_reduce_cmp", "SimdFloatReduceCmp") \
    X(SIMD_AES, "simd_aes", "SimdAes") \
    X(SIMD_AES_MIX, "simd_aes_mix", "SimdAesMix") \
    X(SIMD_SHA1_HASH, "simd_sha1_hash", "SimdSha1Hash") \
    X(SIMD_SHA1_HASH2, "simd_sha1_hash2", "SimdSha1Hash2") \
    X(SIMD_SHA256_HASH, "simd_sha256_hash", "SimdSha256Hash") \
    X(SIMD_SHA256_HASH2, "simd_sha256_hash2", "SimdSha256Hash2") \
    X(SIMD_SHA_SIGMA2, "simd_sha_sigma2", "SimdShaSigma2") \
    X(SIMD_SHA_SIGMA3, "simd_sha_sigma3", "SimdShaSigma3") \
    X(SIMD_SHA3, "simd_sha3", "SimdSha3") \
    X(SIMD_CRC, "simd_crc", "SimdCrc") \
    X(SIMD_PRED_ALU, "simd_pred_alu", "SimdPredAlu") \
    X(SIMD_DOT_PROD, "simd_dot_prod", "SimdDotProd") \
    X(MEM_READ, "mem_read", "MemRead") \
    X(MEM_WRITE, "mem_write", "MemWrite") \
    X(FLOAT_MEM_READ, "float_mem_read", "FloatMemRead") \
    X(FLOAT_MEM_WRITE, "float_mem_write", "FloatMemWrite") \
    X(SIMD_CONFIG, "simd_config", "SimdConfig") \
    X(SYSTEM, "system", "System") \
    X(INT_DIV_STEP, "int_div_step", "")
// clang-format on

typedef enum OpClass {
#define X(id, key, gem5_name) OPCLASS_##id,
    OP_CLASSES(X)
#undef X
        OPCLASS_COUNT
} OpClass;
