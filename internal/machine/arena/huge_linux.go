//go:build !purego

package arena

import (
	"bytes"
	"os"
	"sync"

	"golang.org/x/sys/unix"
)

// Linux has two ways to ask for huge pages, and both are only hints. A mark costs nothing until
// the memory is touched, but cannot be taken back: it would stay on the heap after the arena has
// gone, and swell whatever came to live there. Collapsing, since Linux 6.1, makes the pages at
// once and leaves no mark.

// markHuge is called with each new chunk of whole huge pages.
func markHuge(pages []byte) {
	if ownsProcess.Load() {
		_ = unix.Madvise(pages, unix.MADV_HUGEPAGE)
	}
}

// makeHuge is called with whole huge pages when they are first handed out. It may change the first byte of each.
func makeHuge(pages []byte) {
	if ownsProcess.Load() || !hugeOnRequest() {
		return
	}
	// The kernel does not collapse a range that is empty.
	for at := 0; at < len(pages); at += hugePage {
		pages[at] = 0
	}
	_ = unix.Madvise(pages, unix.MADV_COLLAPSE)
}

// Collapsing ignores the system's setting, and is needless with "always" and unwanted with "never".
var hugeOnRequest = sync.OnceValue(func() bool {
	setting, err := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	return err == nil && bytes.Contains(setting, []byte("[madvise]"))
})
