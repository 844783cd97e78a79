package cli

import (
	"context"
	"iter"
	"sync"
)

const (
	// A prefix has many objects, and each costs round trips. So this many are opened before their turn.
	earlyCount = 16
	// An object up to this size takes about as long to fetch as a round trip does.
	smallObjectBytes = 1 << 20
	// The list of a larger one's segments is at its end, in about this much.
	objectTailBytes = 64 << 10
)

// earlyFiles holds the files that are being opened before their turn.
type earlyFiles struct {
	mu    sync.Mutex
	byURL map[string]chan opened
}

type opened struct {
	file FarFile
	err  error
}

// openingEarly passes items on, some time after it has started to open their files.
func openingEarly[T any](items iter.Seq[T], pathOf func(T) (path string, opened bool)) iter.Seq[T] {
	if far == nil {
		return items
	}
	return func(yield func(T) bool) {
		var waiting []T
		for item := range items {
			if path, opened := pathOf(item); opened && isURL(path) {
				far.early.start(path)
			}
			waiting = append(waiting, item)
			if len(waiting) > earlyCount {
				if !yield(waiting[0]) {
					return
				}
				waiting = waiting[1:]
			}
		}
		for _, item := range waiting {
			if !yield(item) {
				return
			}
		}
	}
}

func (e *earlyFiles) start(url string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.byURL == nil {
		e.byURL = map[string]chan opened{}
	}
	if e.byURL[url] == nil {
		result := make(chan opened, 1)
		e.byURL[url] = result
		go func() { result <- openEarly(url) }()
	}
}

func openEarly(url string) opened {
	ctx := context.Background()
	file, err := far.Open(ctx, url, false)
	if err != nil {
		return opened{err: err}
	}
	if info, err := file.Stat(); err == nil {
		length := info.Size()
		if length > smallObjectBytes {
			length = objectTailBytes
		}
		file.Prefetch(ctx, info.Size()-length, length)
	}
	return opened{file: file}
}

// take returns neither a file nor an error unless the URL was started.
func (e *earlyFiles) take(ctx context.Context, url string) (FarFile, error) {
	e.mu.Lock()
	result := e.byURL[url]
	delete(e.byURL, url)
	e.mu.Unlock()
	if result == nil {
		return nil, nil
	}
	select {
	case o := <-result:
		return o.file, o.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
