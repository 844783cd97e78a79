package main

import (
	"os/exec"
	"path/filepath"
	"runtime"
)

// processors sets each tier of the kernels against zstd. A cap above what the processor has gives its best tier.
func (b *bench) processors() error {
	access, _, err := b.trafficLogs()
	if err != nil {
		return err
	}
	files, err := b.packedAll(b.text, mdzDefault, zstdFast)
	if err != nil {
		return err
	}
	name := filepath.Base(b.text)
	var contests []contest
	for _, tier := range tiers() {
		capped := func(c command) command { return append(words("env", "MDZ_CPU="+tier), c...) }
		unpacking := func(name string, files map[string]string) contest {
			return against(tier+": unpack "+name+" to the null device, one core",
				capped(b.onOneCore("mdz -dc -T1").on(files[mdzDefault])), "zstd -d", b.onOneCore("zstd -dc").on(files[zstdFast]))
		}
		contests = append(contests, unpacking(name, files), unpacking("the access log", access.files),
			against(tier+": compress "+name, capped(packer(mdzDefault, b.text)), zstdFast, packer(zstdFast, b.text)))
	}
	return b.printContests("With MDZ_CPU at each tier", contests)
}

func tiers() []string {
	switch runtime.GOARCH {
	case "amd64":
		return []string{"portable", "avx2", "avx512"}
	case "arm64":
		return []string{"portable", "neon"}
	default:
		return []string{"portable"}
	}
}

// onOneCore pins a command where the system can, which macOS cannot.
func (b *bench) onOneCore(line string) command {
	if _, err := exec.LookPath("taskset"); err != nil {
		b.note("taskset is not installed, so a program may read and write on a second core.")
		return words(line)
	}
	return words("taskset -c 0 " + line)
}
