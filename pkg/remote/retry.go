package remote

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"
)

const (
	// The second attempt comes at once, and then the pauses double. They add up to about three seconds.
	maxAttempts       = 7
	defaultFirstPause = 100 * time.Millisecond
	// More of a refusal's body is not read.
	maxRefusalBytes = 16 << 10
)

// retry repeats an attempt that fails in a transient way. It does not give up while other requests for
// the resource bring bytes, since a server that allows few connections refuses the rest for that long.
func (r *resource) retry(ctx context.Context, attempt func() error) error {
	received := r.received.Load()
	since := time.Now()
	for failures := 1; ; failures++ {
		err := attempt()
		if !isTransient(err) {
			return err
		}
		if now := r.received.Load(); now != received {
			received = now
			since = time.Now()
			failures = min(failures, 2)
		}
		pause := r.client.pauseAfter(failures, err)
		if failures == maxAttempts || time.Since(since)+pause >= 2*r.client.timeout() {
			return err
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

func (c *Client) pauseAfter(failures int, err error) (pause time.Duration) {
	if failures > 1 {
		pause = c.firstPause << (failures - 2)
		pause += rand.N(pause/4 + 1) // Requests that failed together come back apart.
	}
	if refused, ok := errors.AsType[*refusal](err); ok {
		return max(pause, refused.retryAfter)
	}
	return pause
}

// A transientError may not happen again.
type transientError string

func (e transientError) Error() string { return string(e) }

const errCut = transientError("the connection was closed before the end of the reply")

// isEnd is false for an error that only wraps io.EOF, which is a failure.
func isEnd(err error) bool { return err == io.EOF } //nolint:errorlint // Unwrapping is what must not happen.

func isTransient(err error) bool {
	if refused, ok := errors.AsType[*refusal](err); ok {
		switch refused.status {
		case http.StatusRequestTimeout, http.StatusTooManyRequests, http.StatusInternalServerError,
			http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
			return true
		}
	}
	return errors.As(err, new(transientError))
}

// networkError keeps only the words of err. Whoever reads the file would take io.ErrUnexpectedEOF
// for a file that is cut short, and EPIPE for an output that has had enough.
func networkError(err error) error {
	// What the library quotes is a proxy's address or a server's bytes, and may hold a secret.
	words, _, _ := strings.Cut(err.Error(), `"`)
	words = strings.TrimRight(words, ": ")
	lookUp, isLookUp := errors.AsType[*net.DNSError](err)
	switch {
	case errors.Is(err, errMetadata):
		return errMetadata
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return errCut
	case isLookUp && lookUp.IsNotFound, errors.As(err, new(*tls.CertificateVerificationError)), errors.As(err, new(tls.RecordHeaderError)):
		return errors.New(words)
	default:
		return transientError(words)
	}
}

// A refusal is a status that brings no file. The server's own words are left out, since they may repeat the request.
type refusal struct {
	status     int
	detail     string
	retryAfter time.Duration
}

func refusalOf(response *http.Response, detail string) *refusal {
	r := &refusal{status: response.StatusCode, detail: detail}
	after := response.Header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(after, 10, 31); err == nil {
		r.retryAfter = time.Duration(seconds) * time.Second
	} else if date, err := http.ParseTime(after); err == nil {
		r.retryAfter = min(time.Until(date), time.Hour)
	}
	return r
}

func (r *refusal) Error() string {
	return strings.TrimSpace(fmt.Sprintf("the server answers %d %s", r.status, http.StatusText(r.status))) + r.detail
}

func (r *refusal) Unwrap() error {
	switch r.status {
	case http.StatusNotFound, http.StatusGone:
		return fs.ErrNotExist
	case http.StatusUnauthorized, http.StatusForbidden:
		return fs.ErrPermission
	default:
		return nil
	}
}

func isPastTheEnd(err error) bool {
	refused, ok := errors.AsType[*refusal](err)
	return ok && refused.status == http.StatusRequestedRangeNotSatisfiable
}
