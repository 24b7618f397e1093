#error "the kit has its own"
