//go:build unix

package kernel

import (
	"os"
	"runtime/debug"
	"testing"
	"unsafe"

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

// Pages are 4 KiB on most machines, but 16 KiB on Apple's.
func TestTheByteAfterAFencedArrayFaults(t *testing.T) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	t.Logf("pages of %d bytes", os.Getpagesize())
	array := fencedBytes(t, 5000)
	defer func() {
		if recover() == nil {
			t.Error("no fault")
		}
	}()
	*(*byte)(unsafe.Add(unsafe.Pointer(&array[0]), len(array))) = 1
}
