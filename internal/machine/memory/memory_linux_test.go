package memory

import (
	"runtime/debug"
	"testing"
)

func TestTheLowestLimitOfAGroupAndItsAncestorsApplies(t *testing.T) {
	const list = "/proc/self/cgroup"
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"no groups": {nil, Unlimited},
		"version 2": {map[string]string{list: "0::/a/b\n", groupRoot + "/a/b/memory.max": "1600\n"}, 1500},
		"version 2, set on a parent": {map[string]string{
			list: "0::/a/b\n", groupRoot + "/a/b/memory.max": "max\n", groupRoot + "/a/memory.max": "3200\n",
		}, 3000},
		"version 2, throttled": {map[string]string{
			list: "0::/a/b\n", groupRoot + "/a/b/memory.max": "3200\n", groupRoot + "/a/b/memory.high": "max\n", groupRoot + "/a/memory.high": "1600\n",
		}, 1500},
		"version 2, not set":       {map[string]string{list: "0::/\n", groupRoot + "/memory.max": "max\n"}, Unlimited},
		"outside of its namespace": {map[string]string{list: "0::/../../a\n", groupRoot + "/memory.max": "160\n"}, 150},
		"version 1, in a container": {map[string]string{
			list: "0::/\n5:cpu:/x\n4:blkio,memory:/docker/1f\n", groupRoot + "/memory/memory.limit_in_bytes": "1600\n",
		}, 1500},
		"version 1, not set": {map[string]string{
			list: "4:memory:/\n", groupRoot + "/memory/memory.limit_in_bytes": "9223372036854771712\n",
		}, Unlimited},
	} {
		if got := groupLimit(func(file string) string { return c.files[file] }); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestStatusFieldsAreReadInBytes(t *testing.T) {
	const status = "VmPeak:\t 9 kB\nVmSize:\t    2048 kB\n"
	if size, data := statusBytes(status, "VmSize:"), statusBytes(status, "VmData:"); size != 2<<20 || data != 0 {
		t.Errorf("got %d and %d", size, data)
	}
}

func TestTheRuntimesLimitIsFollowed(t *testing.T) {
	want := Limit{20 << 20, "GOMEMLIMIT"}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(want.Bytes))
	if got := Detect(); got != want {
		t.Errorf("got %v", got)
	}
}

func BenchmarkSystemLimit(b *testing.B) {
	for b.Loop() {
		systemLimit()
	}
}
