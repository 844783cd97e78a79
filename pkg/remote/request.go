package remote

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/netip"
	"net/url"
	"sync/atomic"
	"time"
)

const maxRedirects = 10

// An origin is the place that a URL names, and the only one that is shown credentials.
type origin interface {
	url() *url.URL
	authorize(*http.Request) error
	// learn reports whether a refusal has told how to ask properly.
	learn(*http.Response) bool
	// explain returns what is to be added to the status of a refusal.
	explain(*http.Response) string
}

type webOrigin struct{ address *url.URL }

func (o webOrigin) url() *url.URL               { return o.address }
func (webOrigin) learn(*http.Response) bool     { return false }
func (webOrigin) explain(*http.Response) string { return "" }

func (o webOrigin) authorize(request *http.Request) error {
	if user := o.address.User; user != nil {
		password, _ := user.Password()
		request.SetBasicAuth(user.Username(), password)
	}
	return nil
}

// A resource is what a URL gives. It is safe for concurrent use.
type resource struct {
	client *Client
	origin origin
	// moved is where redirects last led. Asking there saves a round trip.
	moved atomic.Pointer[url.URL]
	// received counts the bytes that were of use.
	received atomic.Int64
	// mayBeCut says that only the close of a connection has marked the end of the file.
	mayBeCut atomic.Bool
}

// get makes one attempt, for a range unless that is empty. The status of a response is 200 or 206.
func (r *resource) get(ctx context.Context, byteRange string) (*http.Response, error) {
	if moved := r.moved.Load(); moved != nil {
		response, err := r.follow(ctx, moved, byteRange)
		if err == nil {
			return response, nil
		}
		// A signed URL may have expired.
		r.moved.CompareAndSwap(moved, nil)
		if isTransient(err) {
			return nil, err
		}
	}
	return r.follow(ctx, r.origin.url(), byteRange)
}

// follow does without http.Client, which passes credentials on to other ports and subdomains, and the query as the referrer.
func (r *resource) follow(ctx context.Context, u *url.URL, byteRange string) (*http.Response, error) {
	for hops := range maxRedirects + 1 {
		response, err := r.send(ctx, u, byteRange)
		if err != nil {
			return nil, err
		}
		if response.StatusCode == http.StatusOK || response.StatusCode == http.StatusPartialContent {
			if hops > 0 {
				r.moved.Store(u)
			}
			return response, nil
		}
		u, err = r.next(u, response)
		discard(response)
		if err != nil {
			return nil, err
		}
	}
	return nil, errors.New("too many redirects")
}

// next returns where to ask after a response that does not hold the file.
func (r *resource) next(asked *url.URL, response *http.Response) (*url.URL, error) {
	if r.origin.learn(response) {
		return r.origin.url(), nil
	}
	location := response.Header.Get("Location")
	if response.StatusCode/100 != 3 || location == "" {
		return nil, refusalOf(response, r.origin.explain(response))
	}
	u, err := asked.Parse(location)
	switch {
	case err != nil || !isHTTP(u):
		return nil, errors.New("the server redirects to what is no http or https URL")
	case asked.Scheme == "https" && u.Scheme == "http":
		return nil, errors.New("the server redirects from https to http")
	}
	return u, nil
}

// discard reads a short body to its end, so that the connection is kept.
func discard(response *http.Response) {
	_, _ = io.CopyN(io.Discard, response.Body, maxRefusalBytes) // A failure only costs the connection.
	_ = response.Body.Close()
}

func (r *resource) send(ctx context.Context, u *url.URL, byteRange string) (*http.Response, error) {
	// The dialer checks too, but through a proxy it sees only the proxy.
	if address, err := netip.ParseAddr(u.Hostname()); err == nil && isMetadata(address) {
		return nil, errMetadata
	}
	target := *u
	request := (&http.Request{Method: http.MethodGet, URL: &target, Header: http.Header{}}).WithContext(ctx)
	if home := r.origin.url(); u.Scheme == home.Scheme && u.Host == home.Host {
		if err := r.origin.authorize(request); err != nil {
			return nil, err
		}
	}
	// These are left unsigned, since a proxy may change them.
	request.Header.Set("User-Agent", "mdz")
	request.Header.Set("Accept-Encoding", "identity")
	if byteRange != "" {
		request.Header.Set("Range", byteRange)
	}

	w := newWatch(ctx, r.client.timeout())
	response, err := r.client.transport.RoundTrip(request.WithContext(w.ctx))
	w.timer.Stop()
	if err != nil {
		defer w.cancel(nil)
		return nil, w.explain(err)
	}
	w.body = response.Body
	response.Body = w
	return response, nil
}

// A watch ends a request whose server is silent while it is waited for. It stands in for the body.
type watch struct {
	ctx     context.Context
	cancel  context.CancelCauseFunc
	timer   *time.Timer
	timeout time.Duration
	body    io.ReadCloser
}

func newWatch(ctx context.Context, timeout time.Duration) *watch {
	w := &watch{timeout: timeout}
	w.ctx, w.cancel = context.WithCancelCause(ctx)
	w.timer = time.AfterFunc(timeout, func() { w.cancel(transientError("timed out: the server was silent for " + timeout.String())) })
	return w
}

func (w *watch) explain(err error) error {
	if w.ctx.Err() != nil {
		return context.Cause(w.ctx)
	}
	return networkError(err)
}

func (w *watch) Read(p []byte) (int, error) {
	w.timer.Reset(w.timeout)
	n, err := w.body.Read(p)
	w.timer.Stop()
	if err != nil && !isEnd(err) {
		err = w.explain(err)
	}
	return n, err
}

func (w *watch) Close() error {
	defer w.cancel(nil)
	return w.body.Close()
}
