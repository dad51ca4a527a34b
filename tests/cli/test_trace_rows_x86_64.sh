#!/bin/bash
# x86-64's rows are those that gem5's logs give.
source "$(dirname "$0")/lib.sh"
ISA=x86_64
source "$ROOT/tests/cli/qemu.sh"

# program NAME: as `assemble`, with a stack at 0x420800 and an exit with the status in edi.
program() {
    { echo '.intel_syntax noprefix; mov esp, 0x420800' && cat && echo 'mov eax, 60; syscall'; } |
        assemble "$1"
}

program accesses <<'END'
    mov ebx, 0x420000
    add qword ptr [rbx + 8], 1
    movups xmm0, [rbx + 16]
    push qword ptr [rbx]
    mov esi, 0x420100
    mov edi, 0x420200
    cmpsd
    mov r9d, 3
    prefetcht0 [rbx + r9 * 8 + 5]
    clflush [rbx + 0x45]
    movnti [rbx], eax
    xor edi, edi
END
succeeds trace -- ./accesses
equal "$(rows t.trace | head -1)" '0x410000,bc00084200,,0,,0'
equal "$(accesses t.trace)" \
    '0x420008,8 0x420010,16 0x420000,8,0x4207f8,8 0x420100,4,0x420200,4 0x42001d,1 0x420040,64 0x420000,4'

# A rep has a row for each turn, and one if it has no turn.
program repeats <<'END'
    mov esi, 0x420100
    mov edi, 0x420200
    mov ecx, 2
    rep movsq
    rep stosb
    mov ecx, 9
    repne scasb
    mov ecx, 3
    rep stosb
    xor edi, edi
END
succeeds trace -- ./repeats
rows t.trace >whole.csv
equal "$(cut -d, -f2 whole.csv | grep '^f' | xargs)" 'f348a5 f348a5 f3aa f2ae f3aa f3aa f3aa'
equal "$(accesses t.trace)" \
    '0x420100,8,0x420200,8 0x420108,8,0x420208,8 0x420210,1 0x420211,1 0x420212,1 0x420213,1'
for skip in 5 6 7 11; do
    succeeds trace --skip $skip --count 3 -- ./repeats
    equal "$(rows t.trace)" "$(sed -n "$((skip + 1)),+2p" whole.csv)"
done

# An instruction that crosses a page runs once, and so does a marker.
for crossing in 'mov edx, 0x12345678' '.byte 15, 4, 0x43, 0'; do
    program pages <<END
    jmp 1f
    .org 4092
1:  xor edi, edi
    $crossing
END
    succeeds trace -- ./pages
    equal "$(rows t.trace | cut -d, -f1 | sed -n '3,4p' | xargs)" '0x410ffc 0x410ffe'
    equal "$(stored instructions)" 6
done

program crash <<'END'
    xor ebx, ebx
    mov rax, [rbx]
    inc eax
END
succeeds trace -- ./crash
equal "$(stored instructions)" 2

# The program sees no AVX, as under gem5, and yet can use it.
program avx <<'END'
    vaddps ymm0, ymm1, [rsp]
    mov eax, 1
    cpuid
    shr ecx, 28
    and ecx, 1
    mov edi, ecx
END
succeeds trace -- ./avx
[[ $ERR == *'libraries saw AVX'* ]] || equal "$(stored exit_status)" 0
equal "$(accesses t.trace)" 0x420800,32
contains "$ERR" "11.11% of the instructions are AVX's"
succeeds trace --cpu max -- ./avx
equal "$(stored exit_status)" 1

program avx512 <<<'vaddps zmm0, zmm1, zmm2'
exits 1 trace -- ./avx512
contains "$ERR" 'vaddps zmm0, zmm1, zmm2`, so it needs AVX-512'

# The loader checks the level that a program states.
echo 'int main(void) { return 0; }' >main.c
"$CC" main.c -Wl,-z,x86-64-v3 -o level3
succeeds trace -- ./level3
equal "$(stored exit_status)" 0
"$CC" main.c -Wl,-z,x86-64-v4 -o level4
refuses AVX-512 trace -- ./level4
