package outfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// widenPipe leaves alone whatever is no pipe, or is wide already. A refusal costs only speed.
func widenPipe(file *os.File) {
	raw, err := file.SyscallConn()
	if err != nil {
		return
	}
	_ = raw.Control(func(descriptor uintptr) {
		size, err := unix.FcntlInt(descriptor, unix.F_GETPIPE_SZ, 0)
		if err != nil {
			return
		}
		// The system's limit may have been lowered.
		for wanted := widePipeBytes; wanted > size; wanted /= 2 {
			if _, err := unix.FcntlInt(descriptor, unix.F_SETPIPE_SZ, wanted); err == nil {
				return
			}
		}
	})
}
