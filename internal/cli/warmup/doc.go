// Package warmup shortens the start of the program, as a side effect of being imported.
//
// A short run spends much of its time in page faults, above all in a virtual machine, and many of
// those come while other packages are initialised. Go initialises a package as soon as its imports
// are ready, so this one imports nothing that package os does not need, and runs before nearly all.
package warmup
