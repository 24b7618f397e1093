import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { accessesIn, build, buildText, PROGRAMS, runFirmware, withCompilers } from '../support/firmware.js';

/** What each instruction does to memory, by Intel's manual: R or W, and how many bytes. `M` is the operand. */
const INSTRUCTIONS = {
  R1: ['movb M, %al', 'movzbl M, %eax', 'movsbl M, %eax', 'testb $4, M', 'cmpb $4, M', 'orb M, %al'],
  R2: ['movw M, %ax', 'movzwl M, %eax', 'movswq M, %rax', 'cmpw %ax, M', 'pinsrw $1, M, %xmm0'],
  R4: [
    ...[
      'mov',
      'add',
      'or',
      'adc',
      'sbb',
      'and',
      'sub',
      'xor',
      'cmp',
      'test',
      'imul',
      'cmovne',
      'bsf',
      'bsr',
    ].map((name) => `${name} M, %eax`),
    ...[
      'cmp %eax, M',
      'cmpl $4, M',
      'cmpl $0x12345, M',
      'testl $0x10000, M',
      'btl $4, M',
      'bt %ecx, M',
      'mull M',
    ],
    ...['movslq M, %rax', 'imul $3, M, %eax', 'imul $300, M, %eax', 'mov M, %r9d; mov %r9, %rax', 'lodsl'],
    ...['movd M, %xmm0', 'movss M, %xmm0', 'cvtsi2sdl M, %xmm0', 'mov (%esi), %eax'],
  ],
  R8: ['mov M, %rax', 'movq M, %xmm0', 'movsd M, %xmm0', 'movhps M, %xmm0', 'pushq M; pop %rax'],
  R16: ['movups M, %xmm0', 'movaps M, %xmm0', 'movdqa M, %xmm0', 'movdqu M, %xmm0'],
  W1: ['movb %al, M', 'movb $4, M', 'setb M', 'stosb'],
  W2: ['movw %ax, M', 'movw $4, M'],
  W4: ['mov %eax, M', 'movl $4, M', 'stosl', 'movnti %eax, M', 'movd %xmm0, M', 'movss %xmm0, M'],
  W8: ['mov %rax, M', 'movq $4, M', 'movq %xmm0, M', 'movsd %xmm0, M', 'movlps %xmm0, M', 'stosq'],
  W16: ['movups %xmm0, M', 'movaps %xmm0, M', 'movdqu %xmm0, M', 'rep stosl'],
  'R1 W1': ['orb $4, M', 'andb %al, M', 'notb M'],
  'R2 W2': ['orw $4, M'],
  'R4 W4': [
    ...['add', 'or', 'and', 'sub', 'xor', 'xchg', 'lock xadd', 'lock or'].map((name) => `${name} %eax, M`),
    ...['orl $4, M', 'andl $0xfffeffff, M', 'incl M', 'decl M', 'notl M', 'negl M', 'roll M', 'roll $4, M'],
    ...[
      'btsl $4, M',
      'btrl $4, M',
      'btcl $4, M',
      'bts %ecx, M',
      'btr %ecx, M',
      'lock cmpxchg %ecx, M',
      'movsl',
    ],
  ],
};

/** Those that need a feature of the processor, as /proc/cpuinfo names it. */
const EXTENSIONS = {
  popcnt: { R4: ['popcnt M, %eax'] },
  movbe: { R4: ['movbe M, %eax'], W4: ['movbe %eax, M'] },
  sse4_2: { R4: ['pinsrd $1, M, %xmm0', 'crc32l M, %eax'], W4: ['pextrd $1, %xmm0, M'] },
  bmi2: { R4: ['andn M, %ecx, %eax', 'shrx %ecx, M, %eax', 'bzhi %ecx, M, %eax', 'rorx $4, M, %eax'] },
  avx2: {
    R4: ['vmovd M, %xmm0', 'vpbroadcastd M, %xmm0'],
    R16: ['vmovdqu M, %xmm0'],
    R32: ['vmovdqu M, %ymm0'],
  },
  avx512vl: { W16: ['vmovdqu32 %xmm0, M'], R64: ['vmovdqu64 M, %zmm0'] },
};

/** Runs each instruction on the registers from CDACR on, then on RAM, and prints any that end differently. */
const harness = (instructions) => `
#include <stdio.h>
#include <string.h>
#include "ceu_runtime.h"
#define CDACR 0xe8210040
static uint32_t ram[16] __attribute__((aligned(64)));
typedef struct { uint64_t rax, xmm0; } Outcome;
${instructions
  .map(
    (text, index) => `static Outcome run${index}(void *at) {
      Outcome out = {0x1122334455667788, 0}; uint64_t count = 4; void *source = at;
      __asm__ volatile("movq %0, %%xmm0; stc; ${text.replaceAll('%', '%%').replace('M', '(%%rdi)')}; movq %%xmm0, %1"
        : "+a"(out.rax), "=b"(out.xmm0), "+c"(count), "+D"(at), "+S"(source) : : "memory", "rdx", "r9", "xmm0");
      return out; }`,
  )
  .join('\n')}
static Outcome (*const RUNS[])(void *) = {${instructions.map((_, index) => `run${index}`)}};
int main(void) {
  for (unsigned index = 0; index < ${instructions.length}; index++) {
    for (unsigned word = 0; word < 3; word++) ceu_write32(CDACR + 4 * word, ram[word] = 0x89abcdf0 + 0x100 * word);
    ceu_write32(CDACR + 12, ram[3] = 8);
    ceu_read32(CDACR - 4);
    const Outcome trapped = RUNS[index]((void *)CDACR);
    ceu_read32(CDACR - 4);
    const Outcome plain = RUNS[index](ram);
    /* The low two bits of an address register stay 0. */
    if (memcmp(&trapped, &plain, sizeof plain) || ceu_read32(CDACR) != (ram[0] & ~3u)) printf("%u differs\\n", index);
  }
}`;

/** `R8` is two accesses of the 32-bit bus. */
const onTheBus = (effects) =>
  effects.split(' ').flatMap((effect) => {
    const size = Number(effect.slice(1));
    return Array.from(
      { length: Math.ceil(size / 4) },
      (_, word) => `${effect[0]} 0x${(0x40 + 4 * word).toString(16)}${size < 4 ? ` /${size}` : ''}`,
    );
  });

const withoutValue = (line) => line.replace(/ 0x[0-9a-f]{8}/, '');

withCompilers(['gcc'], (compiler) => {
  test('each instruction makes the accesses that it makes on memory, with the same result', () => {
    const features = readFileSync('/proc/cpuinfo', 'utf8').split(/\s+/);
    const cases = [
      INSTRUCTIONS,
      ...Object.keys(EXTENSIONS).flatMap((name) => (features.includes(name) ? EXTENSIONS[name] : [])),
    ]
      .flatMap(Object.entries)
      .flatMap(([effects, texts]) => texts.map((text) => [text, onTheBus(effects)]));
    const trace = join(scratchFolder(), 'trace');
    const program = buildText(compiler, harness(cases.map(([text]) => text)), ['-mno-red-zone']);
    expect(runFirmware(['--chip', 'rza1h', '--trace', trace], program)).toMatchObject({
      status: 0,
      output: '',
    });

    const between = accessesIn(trace).map(withoutValue).join('\n').split('R 0x3c');
    expect(cases.map(([text], index) => [text, between[2 * index + 1].trim().split('\n')])).toEqual(cases);
  });
});

const VENDOR_TRACE = (ram) => `R 0x7c 0x00000000, R 0x00 0x00000000, R 0x04 0x00000000, W 0x04 0x00000000,
  R 0x08 0x00000000, W 0x08 0x00000010, R 0x14 0x00000000, W 0x14 0x00000280, R 0x14 0x00000280, W 0x14 0x00f00280,
  W 0x34 0x00f00140, R 0x38 0x00000000, W 0x38 0x00000280, W 0x64 0x00000017, W 0x3c ${ram},
  R 0x38 0x00000280, W 0x1038 0x00000280, R 0x70 0x00000000, W 0x70 0x00000001, W 0x74 0x00000000,
  R 0x00 0x00000000, W 0x00 0x00000001, IRQ, R 0x74 0x00000301, W 0x74 0xfffffffe, R 0x3c ${ram}`;

withCompilers(['gcc', 'clang'], (compiler) => {
  test.each([
    ['-O0 -std=c11', 'ra8d1', '0x40348000', '0x68000000'],
    ['-O2 -std=c99', 'ra8d1', '0x50348000', '0x22000000'],
    ['-O2 -march=native -flto', 'rza2m', '0xe8210000', '0x80200000'],
    ['-Os', 'sh7724', '0xfe910000', '0x0c000000'],
  ])('bit-fields at %s make 32-bit accesses, on the %s', (options, chip, base, ram) => {
    const defines = [`-DBASE=${base}UL`, `-DRAM=${ram}UL`];
    const program = build(compiler, [...options.split(' '), ...defines, join(PROGRAMS, 'vendor_style.c')]);
    const trace = join(scratchFolder(), 'trace');
    const result = runFirmware(['--chip', chip, '--signal', '320x240:YUYV', '--trace', trace], program);
    expect(result).toMatchObject({ exit: 0, frames: 1, errors: [] });
    expect(accessesIn(trace)).toEqual(VENDOR_TRACE(ram).split(/,\s+/));
  });
});
