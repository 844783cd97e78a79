package remote

import (
	"context"
	"errors"
	"io"
	"net/http"
	"strconv"
	"strings"
)

const (
	// unknown stands for a size that the server does not tell.
	unknown = -1
	// Sums of offsets and sizes below 2^sizeBits cannot overflow.
	sizeBits = 60
)

var errWrongRange = errors.New("the server sends other bytes than those asked for")

// A version is what a server tells of a file as a whole.
type version struct {
	size          int64
	tag, modified string
	gzipped       bool
}

// differsFrom goes by what both tell. A time counts only without tags, since mirrors may agree on the tag alone.
func (v version) differsFrom(other version) bool {
	switch {
	case v.size != unknown && other.size != unknown && v.size != other.size:
		return true
	case v.tag != "" && other.tag != "":
		return v.tag != other.tag
	default:
		return v.modified != "" && other.modified != "" && v.modified != other.modified
	}
}

// A reply is a body that has the file's bytes from at to end, which may be unknown.
type reply struct {
	version
	body    io.ReadCloser
	at, end int64
	isRange bool
	// endsByClose says that the body has neither a length nor a mark at its end.
	endsByClose bool
}

// ask makes one attempt, for a range unless that is empty.
func (r *resource) ask(ctx context.Context, byteRange string) (*reply, error) {
	response, err := r.get(ctx, byteRange)
	if err != nil {
		return nil, err
	}
	answer, err := parseReply(response)
	if err != nil {
		_ = response.Body.Close() // It was only read.
	}
	return answer, err
}

func parseReply(response *http.Response) (*reply, error) {
	header := response.Header
	r := &reply{body: response.Body, end: response.ContentLength}
	r.size = response.ContentLength
	r.endsByClose = r.size == unknown && len(response.TransferEncoding) == 0 && response.ProtoMajor == 1
	r.tag = strings.TrimPrefix(header.Get("ETag"), "W/")
	r.modified = header.Get("Last-Modified")
	switch strings.ToLower(strings.Join(header.Values("Content-Encoding"), ",")) {
	case "", "identity", "aws-chunked", "utf-8": // Uploads leave the last two on objects that are stored as they are.
	case "gzip", "x-gzip":
		r.gzipped = true
	default:
		return nil, errors.New("the server compresses its reply, although it was asked not to")
	}
	// Some servers send a range with the status 200.
	contentRange := header.Get("Content-Range")
	r.isRange = response.StatusCode == http.StatusPartialContent || contentRange != ""
	if !r.isRange {
		return r, nil
	}
	// A server that compresses a range may give either length. Such a reply is never read.
	if !r.parseRange(contentRange) || !r.gzipped && response.ContentLength != unknown && response.ContentLength != r.end-r.at {
		return nil, errWrongRange
	}
	return r, nil
}

// parseRange reads "bytes FIRST-LAST/SIZE", where SIZE may be a star.
func (r *reply) parseRange(text string) (ok bool) {
	text, ok = strings.CutPrefix(strings.ToLower(text), "bytes ")
	number := func(digits string) int64 {
		n, err := strconv.ParseUint(digits, 10, sizeBits)
		ok = ok && err == nil
		return int64(n)
	}
	text, size, _ := strings.Cut(text, "/")
	first, last, _ := strings.Cut(text, "-")
	r.at = number(first)
	r.end = number(last) + 1
	r.size = unknown
	if size != "*" {
		r.size = number(size)
	}
	return ok && r.at < r.end && (r.size == unknown || r.end <= r.size)
}

// Read returns io.EOF only if the body ends exactly where it said it would. It holds
// the last bytes back until then, since a body that goes on is not the range that it claims to be.
func (r *reply) Read(p []byte) (int, error) {
	if r.end != unknown {
		p = p[:min(int64(len(p)), r.end-r.at)]
	}
	n, err := r.body.Read(p)
	r.at += int64(n)
	switch {
	case r.at == r.end && err == nil:
		if more, _ := io.ReadFull(r.body, make([]byte, 1)); more > 0 {
			return 0, errWrongRange
		}
		return n, io.EOF
	case isEnd(err) && r.at < r.end:
		return n, errCut
	default:
		return n, err
	}
}

func (r *reply) close() { _ = r.body.Close() } // It was only read.
