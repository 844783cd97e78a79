package remote

import (
	"context"
	"encoding/xml"
	"errors"
	"io"
	"io/fs"
	"iter"
	"net/url"
	"strings"
)

// A page has up to 1,000 keys of 1,024 bytes, which escaping may triple.
const maxPageBytes = 8 << 20

var errList = errors.New("the server's list of objects is not well formed")

// List yields the URLs of the files that a URL stands for: of all objects in an S3 bucket or beneath a prefix, in the order
// of their keys. Any other URL stands for itself. If there is nothing beneath a prefix the error wraps [fs.ErrNotExist].
// An error ends the list.
func (c *Client) List(ctx context.Context, url string) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		c.prepare.Do(c.setUp)
		bucket, prefix, isS3 := splitS3(url)
		mayBeObject := prefix != "" && !strings.HasSuffix(prefix, "/")
		if !isS3 || mayBeObject && c.mayExist(ctx, url) {
			yield(url, nil)
			return
		}
		if mayBeObject {
			prefix += "/"
		}
		err := c.eachKey(ctx, bucket, prefix, func(key string) bool {
			// Consoles make a folder as an empty object whose key ends with a slash.
			return strings.HasSuffix(key, "/") || yield("s3://"+bucket+"/"+key, nil)
		})
		if err != nil {
			yield("", &fs.PathError{Op: "list", Path: url, Err: err})
		}
	}
}

// mayExist leaves any other failure to whoever opens the object. A policy for a prefix alone denies access to its name without the slash.
func (c *Client) mayExist(ctx context.Context, url string) bool {
	f, err := c.open(ctx, url, 1)
	if err == nil {
		_ = f.Close() // Nothing was read.
	}
	return !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission)
}

// A page is a reply to ListObjectsV2.
type page struct {
	XMLName               xml.Name `xml:"ListBucketResult"`
	Keys                  []string `xml:"Contents>Key"`
	EncodingType          string
	IsTruncated           bool
	NextContinuationToken string
}

func (c *Client) eachKey(ctx context.Context, bucket, prefix string, visit func(key string) bool) error {
	query := url.Values{"list-type": {"2"}, "encoding-type": {"url"}, "prefix": {prefix}}
	found := prefix == ""
	// The token of each page whose number is a power of two is kept, so pages that go round in a circle come upon it again.
	var kept string
	for number := 1; ; number++ {
		p, err := c.page(ctx, bucket, query)
		if err != nil {
			return err
		}
		for _, key := range p.Keys {
			if p.EncodingType == "url" {
				key, err = url.QueryUnescape(key)
			}
			if err != nil || !strings.HasPrefix(key, prefix) {
				return errList
			}
			found = true
			if !visit(key) {
				return nil
			}
		}
		switch token := p.NextContinuationToken; {
		case !p.IsTruncated && found:
			return nil
		case !p.IsTruncated:
			return emptyPrefixError{}
		case token == "" || token == kept:
			return errList
		case number&(number-1) == 0:
			kept = token
		}
		query.Set("continuation-token", p.NextContinuationToken)
	}
}

type emptyPrefixError struct{}

func (emptyPrefixError) Error() string { return "no such object, and none beneath it" }
func (emptyPrefixError) Unwrap() error { return fs.ErrNotExist }

func (c *Client) page(ctx context.Context, bucket string, query url.Values) (p page, err error) {
	r, err := c.locateS3(bucket, "", query)
	if err != nil {
		return p, err
	}
	var body []byte
	err = r.retry(ctx, func() error {
		response, err := r.get(ctx, "")
		if err != nil {
			return err
		}
		defer response.Body.Close() //nolint:errcheck // It was only read.
		body, err = io.ReadAll(io.LimitReader(response.Body, maxPageBytes))
		return err
	})
	if err == nil && xml.Unmarshal(body, &p) != nil {
		err = errList
	}
	return p, err
}
