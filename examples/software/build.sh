#!/bin/sh
# Builds the workloads into a folder: build.sh FOLDER [NAME...]
# Needs a RISC-V GCC with picolibc; on Debian, gcc-riscv64-unknown-elf and picolibc-riscv64-unknown-elf.
# RISCV_CC names the compiler, MARCH the instruction set (rv32imc, rv32im or rv32i), and CFLAGS replaces -O2.
set -eu
here=$(dirname "$0")
folder=${1:?usage: build.sh FOLDER [NAME...]}
shift
if [ $# -eq 0 ]; then
  for source in "$here"/workloads/*.c; do set -- "$@" "$(basename "$source" .c)"; done
fi
compiler=${RISCV_CC:-riscv64-unknown-elf-gcc}
if ! command -v "$compiler" >/dev/null; then
  echo "error: there is no $compiler" >&2
  echo "  help: install Debian's gcc-riscv64-unknown-elf and picolibc-riscv64-unknown-elf, or set RISCV_CC" >&2
  exit 2
fi
mkdir -p "$folder"
for name; do
  # No workload prints a floating-point number, so the C library's smaller printf will do.
  "$compiler" -march="${MARCH:-rv32imc}" -mabi=ilp32 -g -Wall ${CFLAGS:--O2} \
    --specs=picolibc.specs -DPICOLIBC_INTEGER_PRINTF_SCANF -nostartfiles -T "$here/runtime/link.ld" \
    "$here/runtime/runtime.c" "$here/workloads/$name.c" -lm -o "$folder/$name.elf"
done
