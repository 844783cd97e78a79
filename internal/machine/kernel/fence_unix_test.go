//go:build unix

package kernel

import (
	"os"
	"testing"

	"golang.org/x/sys/unix"
)

// fencedBytes returns memory that ends at a page which can be neither read nor written.
func fencedBytes(t *testing.T, size int) []byte {
	t.Helper()
	page := os.Getpagesize()
	total := (size+page-1)/page*page + page
	memory, err := unix.Mmap(-1, 0, total, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err == nil {
		err = unix.Mprotect(memory[total-page:], unix.PROT_NONE)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := unix.Munmap(memory); err != nil {
			t.Error(err)
		}
	})
	return memory[total-page-size : total-page : total-page]
}
