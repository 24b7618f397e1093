#ifndef __CMSIS_COMPILER_H
#error "this one is for Arm: the kit's must come first"
#endif
