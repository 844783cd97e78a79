package cli

import (
	"cmp"
	"io"
	"time"

	"github.com/mdz/mdz/internal/cli/outfile"
	"github.com/mdz/mdz/pkg/mdz"
)

// lastWords is how long a pipe is still read after a signal. What its writer has already put
// in it belongs in the file, and so does what it says as it stops for the same signal.
const lastWords = 250 * time.Millisecond

// A liveLog compresses a pipe under --flush-timeout. Each flush ends a member, so that
// the output is a complete file whenever it is at rest, even if the program is then killed.
type liveLog struct {
	writer  *mdz.Writer
	out     *output
	timeout time.Duration

	read int64
	// overdue fires when the oldest unwritten text has waited long enough. It is nil while there is none.
	overdue <-chan time.Time
}

// follow compresses a pipe until it ends. After a signal it finishes the output, and does not return.
func (z *compressor) follow(in *input, out *output) (int64, error) {
	reprieve := outfile.StartReprieve()
	log := liveLog{writer: z.writer, out: out, timeout: z.flushTimeout}
	err := log.copyFrom(in, reprieve.Signalled())
	select {
	case <-reprieve.Signalled():
		z.bar.stop()
		if err := cmp.Or(err, out.commit()); err != nil {
			complain(in.name, err)
		}
	default:
	}
	reprieve.End()
	return log.read, err
}

func (l *liveLog) copyFrom(source io.Reader, signalled <-chan struct{}) error {
	abandoned := make(chan struct{})
	defer close(abandoned)
	arrivals := make(chan arrival)
	go relay(source, arrivals, abandoned)

	var stop <-chan time.Time
	for {
		var err error
		select {
		case a := <-arrivals:
			err = l.write(a.text)
			if err == nil && a.err != nil {
				return l.finish(a.err)
			}
		case <-l.overdue:
			err = l.flush()
		case <-signalled:
			signalled = nil
			stop = time.After(lastWords)
		case <-stop:
			return l.finish(io.EOF)
		}
		if err != nil {
			return err
		}
	}
}

func (l *liveLog) write(text []byte) error {
	if l.overdue == nil && len(text) > 0 {
		l.overdue = time.After(l.timeout)
	}
	l.read += int64(len(text))
	_, err := l.writer.Write(text)
	return err
}

func (l *liveLog) flush() error {
	l.overdue = nil
	if err := l.writer.Close(); err != nil {
		return err
	}
	l.writer.Reset(l.out)
	return l.out.publish()
}

// finish keeps the text so far even if reading failed, since a pipe cannot be read again.
func (l *liveLog) finish(readErr error) error {
	if readErr == io.EOF { //nolint:errorlint // Only io.EOF itself is an end.
		readErr = nil
	}
	needsMember := l.overdue != nil || l.read == 0 && readErr == nil
	if !needsMember {
		return readErr
	}
	return cmp.Or(l.flush(), readErr)
}

// An arrival is the result of one read.
type arrival struct {
	text []byte
	err  error
}

// relay reads on a goroutine of its own, since a read cannot be interrupted on every system. The channel
// has no buffer, so once an arrival is taken the one before is done with, and two buffers take turns.
func relay(source io.Reader, arrivals chan<- arrival, abandoned <-chan struct{}) {
	const pipeBytes = 64 << 10
	var buffers [2][pipeBytes]byte
	for turn := 0; ; turn = 1 - turn {
		n, err := source.Read(buffers[turn][:])
		select {
		case arrivals <- arrival{buffers[turn][:n], err}:
		case <-abandoned:
			return
		}
		if err != nil {
			return
		}
	}
}
