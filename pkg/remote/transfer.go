package remote

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
)

// A transfer reads a file from at to end, which may be unknown, with as many requests as that takes.
type transfer struct {
	*resource
	ctx     context.Context
	version version
	at, end int64
	// reply is nil between requests.
	reply *reply
}

func rangeOf(from, to int64) string {
	if to == unknown {
		return fmt.Sprintf("bytes=%d-", from)
	}
	return fmt.Sprintf("bytes=%d-%d", from, to-1)
}

// begin asks for the first bytes of a file. If the server gives no ranges that can be used, the transfer is of all of it.
func (r *resource) begin(ctx context.Context, length int64) (t *transfer, hasRanges bool, err error) {
	var first *reply
	ask := func(byteRange string) error {
		return r.retry(ctx, func() (err error) {
			first, err = r.ask(ctx, byteRange)
			return err
		})
	}
	err = ask(rangeOf(0, length))
	switch {
	case isPastTheEnd(err): // The file is empty.
		err = ask("")
	case err != nil:
	case first.isRange && first.size != unknown && !first.gzipped:
		hasRanges = true
	case first.isRange || first.size == length: // The latter may be the range, sent as if it were the file.
		first.close()
		err = ask("")
	}
	if err != nil {
		return nil, false, err
	}
	if first.at > 0 || first.isRange && (first.size == unknown || first.gzipped) {
		first.close()
		return nil, false, errWrongRange
	}
	t = &transfer{resource: r, ctx: ctx, version: first.version, end: first.size, reply: first}
	if hasRanges {
		t.end = min(length, first.size)
	}
	return t, hasRanges, nil
}

func (t *transfer) Read(p []byte) (n int, err error) {
	if t.end != unknown {
		p = p[:min(int64(len(p)), t.end-t.at)]
	}
	for n == 0 && err == nil && len(p) > 0 && t.at != t.end {
		err = t.retry(t.ctx, func() (err error) {
			n, err = t.attempt(p)
			return err
		})
	}
	if n == 0 && err == nil && t.at == t.end {
		return 0, io.EOF
	}
	return n, err
}

// attempt returns bytes or an error, not both.
func (t *transfer) attempt(p []byte) (int, error) {
	if t.reply == nil {
		if err := t.request(); err != nil {
			return 0, err
		}
	}
	n, err := t.reply.Read(p)
	t.at += int64(n)
	t.received.Add(int64(n))
	if err == nil {
		return n, nil
	}
	// A range may be shorter than the one asked for, and then the rest is asked for next.
	if isEnd(err) && !t.reply.isRange && t.end == unknown {
		t.end = t.at
		t.mayBeCut.Store(t.reply.endsByClose && !t.version.gzipped)
	}
	t.close()
	switch {
	case n > 0 && (isEnd(err) || isTransient(err)), isEnd(err) && t.at == t.end:
		return n, nil
	case isEnd(err):
		return 0, errCut
	default:
		return 0, err
	}
}

// request gets a reply that stands at t.at.
func (t *transfer) request() error {
	if t.version.size == unknown && t.version.tag == "" && t.version.modified == "" && t.at > 0 {
		return errors.New("the reply was cut short, and the server tells nothing by which to resume it")
	}
	byteRange := rangeOf(t.at, t.end)
	if t.version.gzipped {
		byteRange = "" // Servers differ in whether a range counts the bytes before or after compression.
	}
	r, err := t.ask(t.ctx, byteRange)
	if isPastTheEnd(err) || errors.Is(err, fs.ErrNotExist) {
		return ErrChanged
	}
	if err != nil {
		return err
	}
	if err := t.catchUp(r); err != nil {
		r.close()
		return err
	}
	t.reply = r
	return nil
}

// catchUp checks a reply, and passes over its start if the server has ignored the range.
func (t *transfer) catchUp(r *reply) error {
	switch {
	case r.gzipped != t.version.gzipped:
		return errors.New("the server compresses some of its replies, although it was asked not to")
	case r.differsFrom(t.version):
		return ErrChanged
	case r.at > t.at || r.isRange && r.end <= t.at:
		return errWrongRange
	}
	if t.end == unknown {
		t.end = r.size
	}
	_, err := io.CopyN(io.Discard, r, t.at-r.at)
	if isEnd(err) {
		return errCut
	}
	return err
}

func (t *transfer) close() {
	if t.reply != nil {
		t.reply.close()
		t.reply = nil
	}
}
