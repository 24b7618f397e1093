/* FSP 6 writes this header into its build folder, from the linker script. Nothing that runs here needs what it holds. */
