/* FLASH and SRAM are given on the command line, since QEMU's board and an RA8 have them at different addresses. */
ENTRY(reset)
SECTIONS {
  .text FLASH : { KEEP(*(.vectors)) *(.text*) *(.rodata*) }
  .ARM.exidx : { *(.ARM.exidx*) }
  .bss SRAM (NOLOAD) : { *(.bss*) *(COMMON) }
  stack_top = SRAM + 0x70000;
}
