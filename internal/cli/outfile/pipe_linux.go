//go:build !purego

package outfile

import (
	"errors"
	"io"
	"os"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	// A pipe holds usualPipeBytes unless it is asked for more. A writer of much then sleeps and
	// is woken again for every few pages, which takes longer than to unpack them.
	usualPipeBytes = 64 << 10
	// widePipeBytes is the most that Linux gives to any user by default.
	widePipeBytes = 1 << 20
)

// Stream returns a writer to a file, which is quicker than the file's own if that is a pipe and there is much to write.
func Stream(file *os.File) io.Writer { return &stream{file: file} }

type stream struct {
	file *os.File
	// written is counted only until it passes usualPipeBytes. A short output leaves its pipe
	// as it is, since all the pipes of a user share one allowance.
	written int
	// pipe is set while the file is a pipe that can be offered bytes.
	pipe syscall.RawConn
}

func (s *stream) Write(p []byte) (int, error) {
	if s.written <= usualPipeBytes {
		s.written += len(p)
		if s.written > usualPipeBytes {
			s.pipe = widen(s.file)
		}
	}
	taken := 0
	if s.pipe != nil && len(p) > 0 {
		taken = s.offer(p)
		if taken == len(p) {
			return taken, nil
		}
	}
	// This waits for room, or meets the fault that the offer met.
	n, err := s.file.Write(p[taken:])
	return taken + n, err
}

// widen returns nil for a file that is no pipe. A refusal costs only speed.
func widen(file *os.File) (pipe syscall.RawConn) {
	raw, err := file.SyscallConn()
	if err != nil {
		return nil
	}
	_ = raw.Control(func(descriptor uintptr) {
		size, err := unix.FcntlInt(descriptor, unix.F_GETPIPE_SZ, 0)
		if err != nil {
			return
		}
		pipe = raw
		// The system's limit may have been lowered.
		for wanted := widePipeBytes; wanted > size; wanted /= 2 {
			if _, err := unix.FcntlInt(descriptor, unix.F_SETPIPE_SZ, wanted); err == nil {
				return
			}
		}
	})
	return pipe
}

// offer copies to the pipe as much as it has room for. That cannot block, so the Go runtime is not told of it. It would
// take a large write for a blocked one, hand the processor on, and then watch closely for a while: a sixth of all the work.
func (s *stream) offer(p []byte) (taken int) {
	const atTheEnd = ^uintptr(0)
	vector := unix.Iovec{Base: &p[0]}
	vector.SetLen(len(p))
	_ = s.pipe.Control(func(descriptor uintptr) {
		n, _, errno := unix.RawSyscall6(unix.SYS_PWRITEV2, descriptor, uintptr(unsafe.Pointer(&vector)), 1, atTheEnd, atTheEnd, unix.RWF_NOWAIT)
		if errno == 0 {
			taken = int(n)
		} else if !errors.Is(errno, unix.EAGAIN) {
			s.pipe = nil // Older kernels and named pipes do not take such a write.
		}
	})
	return taken
}
