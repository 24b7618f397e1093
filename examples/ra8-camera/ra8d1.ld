MEMORY
{
    FLASH (rx) : ORIGIN = 0x02000000, LENGTH = 2016K
    SRAM (rw) : ORIGIN = 0x22000000, LENGTH = 896K
}

ENTRY(reset_handler)

SECTIONS
{
    .text : { KEEP(*(.vectors)) *(.text* .rodata*) . = ALIGN(4); } > FLASH
    .data : ALIGN(4) { data_start = .; *(.data*) . = ALIGN(4); data_end = .; } > SRAM AT > FLASH
    .bss (NOLOAD) : ALIGN(4) { bss_start = .; *(.bss* COMMON) . = ALIGN(4); bss_end = .; } > SRAM
    /DISCARD/ : { *(.ARM.exidx*) }
}

data_in_flash = LOADADDR(.data);
stack_top = ORIGIN(SRAM) + LENGTH(SRAM);
