package memory

import (
	"os"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// A resourceLimit is one of ulimit's. It counts mappings, whether or not they
// are used, and the runtime has made large ones before the program starts.
type resourceLimit struct {
	resource int
	origin   string
	// field is the line of /proc/self/status that says how much is taken.
	field string
	// The heap grows in steps, and a thread that the C library starts takes threadBytes.
	stepBytes, threadBytes int64
}

var resourceLimits = [...]resourceLimit{
	{resource: unix.RLIMIT_AS, origin: "what ulimit -v leaves", field: "VmSize:", stepBytes: 64 << 20, threadBytes: 72 << 20},
	{resource: unix.RLIMIT_DATA, origin: "what ulimit -d leaves", field: "VmData:", stepBytes: 4 << 20, threadBytes: 8 << 20},
}

func systemLimit() Limit {
	limit := Limit{groupLimit(readSmallFile), "the container's memory limit"}
	for _, r := range resourceLimits {
		limit = lower(limit, Limit{r.heapRoom(), r.origin})
	}
	return limit
}

// heapRoom returns how much the heap can hold under the limit.
func (r resourceLimit) heapRoom() int64 {
	var limit unix.Rlimit
	if err := unix.Getrlimit(r.resource, &limit); err != nil || limit.Cur >= Unlimited {
		return Unlimited
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	status := readSmallFile("/proc/self/status")
	besideHeap := max(0, statusBytes(status, r.field)-int64(stats.HeapSys))
	left := max(0, int64(limit.Cur)-besideHeap)
	// The C library makes do with less for its threads when there is no more, so they do not take the last step.
	left = max(left-threadsToCome()*r.threadBytes, min(left, r.stepBytes))
	// The heap never unmaps, so the gaps between its large arrays count too.
	return left / r.stepBytes * r.stepBytes / 3 * 2
}

// threadsToCome estimates how many more threads the C library will start. A program without it has none.
func threadsToCome() int64 {
	const mostBusy = 8
	if runtime.NumCgoCall() == 0 {
		return 0
	}
	return int64(min(runtime.GOMAXPROCS(0), mostBusy))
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
