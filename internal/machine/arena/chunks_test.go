//go:build !purego

package arena

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"unsafe"
)

func TestMemoryIsKeptThroughIdleResetsUpToABound(t *testing.T) {
	var a Arena
	use := func() {
		Dirty[byte](&a, 1<<20)
		Dirty[byte](a.Inner(), 1<<20)
		a.Reset()
		a.Reset()
	}
	if allocations := testing.AllocsPerRun(5, use); allocations > 0 {
		t.Errorf("a warm arena allocates %v times", allocations)
	}
	small := a.Size()
	Dirty[byte](&a, keptBytes)
	a.Reset()
	if a.Size() < small+keptBytes {
		t.Error("memory that was just used is let go")
	}
	a.Reset()
	if a.Size() != small {
		t.Errorf("%d bytes are held, want %d", a.Size(), small)
	}
}

// flagsOf returns the kernel's flags for the mapping that holds the middle of an array.
func flagsOf(t *testing.T, array []byte) []string {
	mappings, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	address := uintptr(unsafe.Pointer(&array[len(array)/2]))
	inside := false
	for line := range strings.Lines(string(mappings)) {
		var from, to uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &from, &to); err == nil {
			inside = from <= address && address < to
		}
		if flags, ok := strings.CutPrefix(line, "VmFlags:"); ok && inside {
			return strings.Fields(flags)
		}
	}
	t.Skip("the system does not show the flags of mappings")
	return nil
}

func TestOnlyTheOutermostResetLetsMemoryGo(t *testing.T) {
	var a Arena
	inner := a.Inner()
	Dirty[byte](inner, 2*keptBytes)
	held := a.Size()
	inner.Reset()
	inner.Reset()
	a.Reset()
	if a.Size() != held {
		t.Errorf("%d of %d bytes that the last task needed were kept", a.Size(), held)
	}
	if a.Reset(); a.Size() > keptBytes {
		t.Errorf("%d bytes were kept through a task that needed none", a.Size())
	}
}

func TestTheHeapIsNotMarkedForHugePages(t *testing.T) {
	for _, array := range [][]byte{Make[byte](new(Arena), 8<<20), Buffer(4 << 20)} {
		if flags := flagsOf(t, array); slices.Contains(flags, "hg") || slices.Contains(flags, "nh") {
			t.Errorf("the heap has the flags %v", flags)
		}
	}
}
