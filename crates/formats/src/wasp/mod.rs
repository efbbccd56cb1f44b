//! WAsP's `.tab`, `.wrg` and `.wtg` files.
