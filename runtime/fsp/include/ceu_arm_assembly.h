/*
 * Teaches the host's assembler the Arm instructions that applications write inline. One that needs the kit becomes
 * `int3` and then a `nopl` whose last byte says what is wanted, which disturbs no register.
 */
#ifndef CEU_ARM_ASSEMBLY_H
#define CEU_ARM_ASSEMBLY_H

#define CEU_ARM_BKPT 1
#define CEU_ARM_WFI 2
#define CEU_ARM_MASKS 3
#define CEU_ARM_UNKNOWN 4

#define CEU_ARM_TEXT(number) #number
#define CEU_ARM_TRAP(what) "int3\nnopl " CEU_ARM_TEXT(what) "(%rax)\n"
#define CEU_ARM_ONE(name, arguments, body) __asm__(".macro " name " " arguments "\n" body ".endm\n");

/* The GNU assembler ignores the case of a macro's name, and clang's does not. */
#ifdef __clang__
#define CEU_ARM_MACRO(lower, upper, arguments, body) CEU_ARM_ONE(lower, arguments, body) CEU_ARM_ONE(upper, arguments, body)
#else
#define CEU_ARM_MACRO(lower, upper, arguments, body) CEU_ARM_ONE(lower, arguments, body)
#endif
#define CEU_ARM_IS(lower, upper, body) CEU_ARM_MACRO(lower, upper, "rest:vararg", body)

CEU_ARM_IS("bkpt", "BKPT", CEU_ARM_TRAP(CEU_ARM_BKPT))
CEU_ARM_IS("wfi", "WFI", CEU_ARM_TRAP(CEU_ARM_WFI))
CEU_ARM_IS("wfe", "WFE", CEU_ARM_TRAP(CEU_ARM_WFI))
CEU_ARM_IS("cpsid", "CPSID", "movl $1, ceu_arm_primask(%rip)\n" CEU_ARM_TRAP(CEU_ARM_MASKS))
CEU_ARM_IS("cpsie", "CPSIE", "movl $0, ceu_arm_primask(%rip)\n" CEU_ARM_TRAP(CEU_ARM_MASKS))
CEU_ARM_IS("dmb", "DMB", "")
CEU_ARM_IS("dsb", "DSB", "")
CEU_ARM_IS("isb", "ISB", "")
CEU_ARM_IS("sev", "SEV", "")

/* Of the special registers only PRIMASK is kept. The others read 0. */
#define CEU_ARM_IF_PRIMASK(body) ".irp name, primask, PRIMASK\n.ifc \\special,\\name\n" body ".endif\n.endr\n"
CEU_ARM_MACRO("mrs", "MRS", "to, special", "movl $0, \\to\n" CEU_ARM_IF_PRIMASK("movl ceu_arm_primask(%rip), \\to\n"))
CEU_ARM_MACRO("msr", "MSR", "special, from",
              CEU_ARM_IF_PRIMASK("movl \\from, ceu_arm_primask(%rip)\n" CEU_ARM_TRAP(CEU_ARM_MASKS)))

/* Fault handlers are made of these. They build, and stop the program only if they are run. */
#define CEU_ARM_STOPS(lower, upper) CEU_ARM_IS(lower, upper, CEU_ARM_TRAP(CEU_ARM_UNKNOWN))
CEU_ARM_STOPS("tst", "TST")
CEU_ARM_STOPS("ite", "ITE")
CEU_ARM_STOPS("mrseq", "MRSEQ")
CEU_ARM_STOPS("mrsne", "MRSNE")
CEU_ARM_STOPS("ldr", "LDR")
CEU_ARM_STOPS("b", "B")
CEU_ARM_STOPS("bl", "BL")
CEU_ARM_STOPS("bx", "BX")
CEU_ARM_STOPS("svc", "SVC")
CEU_ARM_STOPS("udf", "UDF")

#endif
