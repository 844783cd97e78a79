package remote

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"io/fs"
	"net/http"
	"path"
	"sync/atomic"
	"time"
)

// After this many bytes in order, Read takes it that the rest is wanted too.
const inOrderBytes = 256 << 10

// A File is an open file on a server. Read and Seek are for one goroutine at a time, and its other methods for any number.
//
// Once a request has failed for good, every read fails, so that the failure cannot be overlooked. Open the file again to go on.
type File struct {
	name    string
	source  *resource
	version version
	// ctx ends with the failure, or with Close.
	ctx  context.Context
	stop context.CancelCauseFunc
	// failure is the first error that a read has returned.
	failure atomic.Pointer[fs.PathError]

	// A file has a cache if its server gives ranges, and otherwise a stream.
	cache  *cache
	stream io.Reader
	// Read has come from runStart to position without a seek.
	runStart, position int64
}

func (f *File) start(r *resource, length int64) error {
	t, hasRanges, err := r.begin(f.ctx, length)
	if err != nil {
		return err
	}
	f.source = r
	f.version = t.version
	if hasRanges {
		f.cache = newCache(t, f.stop)
		return nil
	}
	f.version.size = unknown
	f.stream = t
	if t.version.gzipped {
		f.stream, err = gzip.NewReader(t)
	}
	return streamError(err)
}

// streamError keeps the end of a gzipped reply from passing for the end of the file.
func streamError(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCut
	}
	return err
}

// Name returns the file's URL, as the function [Name] gives it.
func (f *File) Name() string { return f.name }

// Size returns the size of the file, or -1 if the server gives it only as a whole. Then only Read works.
func (f *File) Size() int64 { return f.version.size }

// Stat describes the file as a regular one, or if Size is -1 as a pipe. Its time is zero if the server tells none.
func (f *File) Stat() (fs.FileInfo, error) { return fileInfo{f}, nil }

// ReadAt reads as [io.ReaderAt] describes. It fetches somewhat more than is asked for, and keeps that for later reads.
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	switch {
	case f.cache == nil:
		return 0, &fs.PathError{Op: "read", Path: f.name, Err: ErrNoRanges}
	case offset < 0:
		return 0, &fs.PathError{Op: "read", Path: f.name, Err: fs.ErrInvalid}
	case f.ctx.Err() != nil:
		return 0, f.fail(context.Cause(f.ctx))
	}
	n, err := f.cache.read(p[:max(0, min(int64(len(p)), f.Size()-offset))], offset)
	switch {
	case err != nil:
		return n, f.fail(err)
	case n < len(p):
		return n, io.EOF
	default:
		return n, nil
	}
}

// Prefetch says that these bytes will soon be read, and returns at once. Ranges are fetched side by side, in the
// order of the calls, and up to a quarter of the cache ahead of the reads. Those not begun when ctx ends are dropped.
// Package mdz calls it by itself, also through an [io.SectionReader].
func (f *File) Prefetch(ctx context.Context, offset, length int64) {
	if f.cache != nil && offset >= 0 && offset < f.Size() && length > 0 {
		f.cache.wish(ctx, offset, offset+min(length, f.Size()-offset))
	}
}

// Read reads the file in order, and fetches ahead.
func (f *File) Read(p []byte) (n int, err error) {
	if f.cache == nil {
		return f.readStream(p)
	}
	if run := f.position - f.runStart; run < inOrderBytes && run+int64(len(p)) >= inOrderBytes {
		f.Prefetch(f.ctx, f.position, f.Size())
	}
	n, err = f.ReadAt(p, f.position)
	f.position += int64(n)
	if n > 0 && isEnd(err) {
		err = nil
	}
	return n, err
}

func (f *File) readStream(p []byte) (int, error) {
	if f.ctx.Err() != nil {
		return 0, f.fail(context.Cause(f.ctx))
	}
	n, err := f.stream.Read(p)
	if err != nil && !isEnd(err) {
		err = f.fail(streamError(err))
	}
	return n, err
}

// MayBeCut reports whether Read has come to an end that the server marked only by closing the connection.
// HTTP cannot tell that from a connection that broke.
func (f *File) MayBeCut() bool { return f.source.mayBeCut.Load() }

// Seek sets where Read goes on, as [io.Seeker] describes.
func (f *File) Seek(offset int64, whence int) (int64, error) {
	if f.cache == nil {
		return 0, &fs.PathError{Op: "seek", Path: f.name, Err: ErrNoRanges}
	}
	switch whence {
	case io.SeekCurrent:
		offset += f.position
	case io.SeekEnd:
		offset += f.Size()
	}
	if offset < 0 || whence < io.SeekStart || whence > io.SeekEnd {
		return 0, &fs.PathError{Op: "seek", Path: f.name, Err: fs.ErrInvalid}
	}
	if offset != f.position {
		f.runStart = offset
		f.position = offset
	}
	return offset, nil
}

func (f *File) fail(err error) error {
	f.stop(err)
	f.failure.CompareAndSwap(nil, &fs.PathError{Op: "read", Path: f.name, Err: err})
	return f.failure.Load()
}

// Close ends all requests, and the reads that wait for them. If an earlier read has failed, it returns that error again.
func (f *File) Close() error {
	failure := f.failure.Load()
	f.stop(fs.ErrClosed)
	if failure == nil || errors.Is(failure, fs.ErrClosed) {
		return nil
	}
	return failure
}

type fileInfo struct{ file *File }

func (i fileInfo) Name() string { return path.Base(i.file.name) }
func (i fileInfo) Size() int64  { return i.file.Size() }
func (fileInfo) IsDir() bool    { return false }
func (fileInfo) Sys() any       { return nil }

func (i fileInfo) Mode() fs.FileMode {
	const readable = 0o444
	if i.file.cache == nil {
		return fs.ModeNamedPipe | readable
	}
	return readable
}

func (i fileInfo) ModTime() time.Time {
	modified, _ := http.ParseTime(i.file.version.modified) // It is zero with an error.
	return modified
}
