# With clang: make CC='clang --target=arm-none-eabi -fuse-ld=lld' CPU=cortex-m85+nopacbti
CC = arm-none-eabi-gcc
# GCC knows the Cortex-M85 from version 13. The M55 has the same instructions.
CPU = cortex-m55
CFLAGS = -Og -g -Wall -Wextra
# Keeps this computer's folders out of the debug information.
PATHS = '-ffile-prefix-map=$(CURDIR)=.' '-ffile-prefix-map=$(shell $(CC) -print-file-name=include)=include'

camera.elf: $(wildcard *.c *.h) ra8d1.ld
	$(CC) -mcpu=$(CPU) -mfloat-abi=hard $(CFLAGS) -ffreestanding -ffunction-sections -fdata-sections \
		$(PATHS) -nostdlib -T ra8d1.ld -Wl,--gc-sections,--nmagic *.c -o $@
