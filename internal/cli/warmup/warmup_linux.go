//go:build !purego

package warmup

import (
	"syscall"
	"unsafe"
)

const (
	hugePage = 2 << 20
	// madviseCollapse came with Linux 6.1. An earlier kernel refuses it, which does no harm.
	madviseCollapse = 25
)

// onHeap makes an allocation escape, so that its address tells where the heap is.
var onHeap *int64

func init() {
	if hugePagesOnRequest() {
		onHeap = new(int64)
		current := uintptr(unsafe.Pointer(onHeap)) &^ (hugePage - 1)
		// The heap starts at a random place, so it may soon run on into the next huge page.
		// A mark is enough for that one, but not for one of which some pages are in use.
		advise(current+hugePage, syscall.MADV_HUGEPAGE)
		advise(current, madviseCollapse)
	}
	growStack(0)
}

// With the setting "always" the heap has huge pages already, and with "never" they are unwanted.
func hugePagesOnRequest() bool {
	const onRequest = "always [madvise]"
	file, err := syscall.Open("/sys/kernel/mm/transparent_hugepage/enabled", syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
	if err != nil {
		return false
	}
	defer syscall.Close(file) //nolint:errcheck // It was only read.
	var setting [len(onRequest)]byte
	_, err = syscall.Read(file, setting[:])
	return err == nil && string(setting[:]) == onRequest
}

// advise changes no content, and a refusal costs only speed.
func advise(page uintptr, advice uintptr) {
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, page, hugePage, advice)
}

// growStack has the stack grow once, while it is shallow. Each later doubling
// would read the tables of every function on it, from pages not touched before.
//
//go:noinline
func growStack(i int) byte {
	var frame [24 << 10]byte
	return frame[i]
}
