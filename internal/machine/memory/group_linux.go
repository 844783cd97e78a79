package memory

import (
	"path"
	"slices"
	"strconv"
	"strings"
)

const groupRoot = "/sys/fs/cgroup"

// groupLimit returns the memory limit of the process's control group, of version 1 or 2, less a
// share for what the kernel charges to the group. Read returns the text of a file, or nothing.
func groupLimit(read func(name string) string) int64 {
	const kernelShare = 16
	folder, group, files := findGroup(read("/proc/self/cgroup"))
	// The limit of every ancestor applies too. Going up also finds a container's own group,
	// which is mounted at the root although the process knows it by the host's longer name.
	lowest := int64(Unlimited)
	for ; ; group = path.Dir(group) {
		for _, file := range files {
			text := strings.TrimSpace(read(path.Join(folder, group, file)))
			if limit, err := strconv.ParseInt(text, 10, 64); err == nil {
				lowest = min(lowest, limit)
			}
		}
		if group == "/" {
			break
		}
	}
	// Version 1 writes "no limit" as the largest multiple of the page size.
	if lowest > Unlimited/2 {
		return Unlimited
	}
	return lowest - lowest/kernelShare
}

// findGroup reads lines of the form "number:controllers:group". It returns where the memory
// controller is mounted, the process's group under that, and the files that hold a group's limits.
func findGroup(list string) (folder, group string, files []string) {
	group = "/"
	for line := range strings.Lines(list) {
		_, rest, _ := strings.Cut(strings.TrimSuffix(line, "\n"), ":")
		controllers, name, _ := strings.Cut(rest, ":")
		if slices.Contains(strings.Split(controllers, ","), "memory") {
			return groupRoot + "/memory", path.Join("/", name), []string{"memory.limit_in_bytes"}
		}
		if controllers == "" {
			group = path.Join("/", name)
		}
	}
	// Past memory.high a process is not killed, but slowed to a crawl.
	return groupRoot, group, []string{"memory.max", "memory.high"}
}
