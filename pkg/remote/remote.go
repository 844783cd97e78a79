// Package remote reads files where they lie: on a web server or in S3. A [File] serves wherever package mdz
// takes an [io.ReaderAt] or an [io.Reader], and only the bytes that are needed are fetched.
//
// It sends nothing but GET. It retries what is transient, resumes a body that is cut, and fails if the file changes.
// Its errors are of type [fs.PathError], and hold no password, key or query of a URL.
//
// For s3://BUCKET/KEY it takes keys, profile, region and endpoint from the AWS_* variables and ~/.aws, and without
// keys its requests are unsigned. It never contacts an instance metadata address.
package remote

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"net"
	"net/http"
	"sync"
	"time"
)

var (
	// ErrChanged reports that a file was replaced, removed or added to while it was open.
	ErrChanged = errors.New("the file changed on the server while it was being read")
	// ErrNoRanges reports a seek or a read by offset in a file that its server gives only as a whole.
	ErrNoRanges = errors.New("the server gives this file only as a whole")
)

const (
	defaultTimeout    = 15 * time.Second
	defaultCacheBytes = 64 << 20
	leastCacheBytes   = 4 << 20
	// A search asks all segments at once, and this many hold 2 GiB of text.
	maxConnections = 64
	// A redirect may carry a signed URL of several kilobytes.
	maxHeaderBytes = 256 << 10
	// The first request tells the size and the format, and brings all of a small file.
	firstBytes = 64 << 10
)

// A Client opens files, over at most 64 connections that it keeps. The zero Client is ready.
// It is safe for concurrent use, and its fields must not change after the first use.
type Client struct {
	// Timeout is how long a server may be silent before it is asked again. After twice as long, reading fails.
	// The default is 15 seconds.
	Timeout time.Duration
	// CacheBytes is about the most that each open file holds. The default is 64 MiB, and the least is 4 MiB.
	CacheBytes int64

	prepare   sync.Once
	transport http.RoundTripper
	// turns has an element for each range that is being fetched, so that a wait for a connection is not taken for silence.
	turns chan struct{}
	// firstPause starts the pauses between attempts.
	firstPause time.Duration
	s3         s3Account
}

func (c *Client) timeout() time.Duration { return cmp.Or(max(c.Timeout, 0), defaultTimeout) }

func (c *Client) cacheBytes() int64 {
	return max(cmp.Or(c.CacheBytes, defaultCacheBytes), leastCacheBytes)
}

func (c *Client) setUp() {
	c.turns = make(chan struct{}, maxConnections)
	c.firstPause = cmp.Or(c.firstPause, defaultFirstPause)
	if c.transport != nil {
		return
	}
	c.transport = &http.Transport{
		Proxy:                  http.ProxyFromEnvironment,
		DialContext:            (&net.Dialer{Timeout: c.timeout(), Control: refuseMetadata}).DialContext,
		TLSHandshakeTimeout:    c.timeout(),
		ForceAttemptHTTP2:      true,
		HTTP2:                  &http.HTTP2Config{SendPingTimeout: c.timeout() / 2, PingTimeout: c.timeout() / 2},
		MaxConnsPerHost:        maxConnections,
		MaxIdleConnsPerHost:    maxConnections,
		MaxIdleConns:           2 * maxConnections,
		IdleConnTimeout:        time.Minute,
		MaxResponseHeaderBytes: maxHeaderBytes,
		DisableCompression:     true,
	}
}

// Open opens the file at an http, https or s3 URL, with one request. The context governs all later reads too.
// If there is no such file the error wraps [fs.ErrNotExist], and if access is denied [fs.ErrPermission].
func (c *Client) Open(ctx context.Context, url string) (*File, error) {
	return c.open(ctx, url, firstBytes)
}

// OpenAll is [Client.Open] for a file that will be read from its start to its end. It fetches ahead from the first request on.
func (c *Client) OpenAll(ctx context.Context, url string) (*File, error) {
	f, err := c.open(ctx, url, windowOf(c.cacheBytes()))
	if err == nil {
		f.Prefetch(ctx, 0, f.Size())
	}
	return f, err
}

func (c *Client) open(ctx context.Context, url string, length int64) (*File, error) {
	f := &File{name: Name(url)}
	f.ctx, f.stop = context.WithCancelCause(ctx)
	r, err := c.locate(url)
	if err == nil {
		err = f.start(r, length)
	}
	if err != nil {
		f.stop(err)
		return nil, &fs.PathError{Op: "open", Path: f.name, Err: err}
	}
	return f, nil
}
