package memory

import (
	"os"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

const (
	// The runtime reserves addresses for its heap in steps of this size, and makes them writable in smaller ones.
	addressStep = 64 << 20
	dataStep    = 4 << 20
)

func systemLimit() Limit {
	limit := Limit{groupLimit(readSmallFile), "the container's memory limit"}
	limit = lower(limit, Limit{heapRoom(unix.RLIMIT_AS, "VmSize:", addressStep), "what ulimit -v leaves"})
	return lower(limit, Limit{heapRoom(unix.RLIMIT_DATA, "VmData:", dataStep), "what ulimit -d leaves"})
}

// heapRoom returns how far the heap can grow under a resource limit. Such a limit counts mappings,
// whether or not they are used, and the runtime has made large ones before the program starts.
// The field of /proc/self/status says how much of the limit is taken.
func heapRoom(resource int, field string, step int64) int64 {
	var limit unix.Rlimit
	if err := unix.Getrlimit(resource, &limit); err != nil || limit.Cur >= Unlimited {
		return Unlimited
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	besideHeap := max(0, statusBytes(readSmallFile("/proc/self/status"), field)-int64(stats.HeapSys))
	// Whole steps keep the answer the same from one run to the next.
	return max(0, int64(limit.Cur)-besideHeap) / step * step
}

// statusBytes reads a line such as "VmSize:  1024 kB". It returns 0 if there is none.
func statusBytes(status, field string) int64 {
	_, rest, _ := strings.Cut(status, field)
	number, _, _ := strings.Cut(rest, "kB")
	kibibytes, _ := strconv.ParseInt(strings.TrimSpace(number), 10, 64)
	return kibibytes << 10
}

// readSmallFile returns the start of a file, or nothing. Package os would set up its poller for
// these files, which takes longer than reading them.
func readSmallFile(name string) string {
	fd, err := unix.Open(name, os.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return ""
	}
	defer unix.Close(fd) //nolint:errcheck // Nothing was written.
	var buffer [4 << 10]byte
	n, _ := unix.Read(fd, buffer[:])
	return string(buffer[:max(n, 0)])
}
