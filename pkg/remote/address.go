package remote

import (
	"errors"
	"net/netip"
	"net/url"
	"strings"
	"syscall"
)

var (
	// The parser's own errors would quote the URL.
	errAddress  = errors.New("not a valid http, https or s3 URL")
	errMetadata = errors.New("an instance metadata address is never contacted")
)

// Name returns a URL without the parts that may be secret: the user, the password, the query and the fragment.
// In an s3 URL all that follows the bucket is the key, and stays.
func Name(url string) string {
	if _, _, ok := splitS3(url); ok {
		return url
	}
	scheme, rest, found := strings.Cut(url, "://")
	if !found {
		return "(no URL)"
	}
	end := endOfAny(rest, "/?#")
	if _, ok := parseHTTP(url); !ok {
		// The cause may be a password with one of those characters in it. If the last @ is in a query instead, what follows it is secret too.
		end = len(rest)
		if strings.LastIndexByte(rest, '@') > endOfAny(rest, "?#") {
			return scheme + "://..."
		}
	}
	rest = rest[strings.LastIndexByte(rest[:end], '@')+1:]
	return scheme + "://" + rest[:endOfAny(rest, "?#")]
}

// endOfAny returns the length of the start of text that has none of the characters.
func endOfAny(text, characters string) int {
	if i := strings.IndexAny(text, characters); i >= 0 {
		return i
	}
	return len(text)
}

func parseHTTP(address string) (*url.URL, bool) {
	u, err := url.Parse(address)
	return u, err == nil && isHTTP(u)
}

func isHTTP(u *url.URL) bool {
	return (u.Scheme == "http" || u.Scheme == "https") && u.Hostname() != ""
}

// splitS3 takes the key as it is written, as the AWS command line does.
func splitS3(address string) (bucket, key string, ok bool) {
	scheme, rest, _ := strings.Cut(address, "://")
	bucket, key, _ = strings.Cut(rest, "/")
	return bucket, key, strings.EqualFold(scheme, "s3") && isWord(bucket, ".-_") && strings.Trim(bucket, ".") != ""
}

// isWord reports whether text is short, not empty, and made of ASCII letters, digits and the marks.
func isWord(text, marks string) bool {
	const longest = 255
	isOther := func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9') && !strings.ContainsRune(marks, r)
	}
	return text != "" && len(text) <= longest && !strings.ContainsFunc(text, isOther)
}

// locate contacts no one.
func (c *Client) locate(address string) (*resource, error) {
	c.prepare.Do(c.setUp)
	if bucket, key, ok := splitS3(address); ok {
		if key == "" || strings.HasSuffix(key, "/") {
			return nil, syscall.EISDIR
		}
		return c.locateS3(bucket, key, nil)
	}
	u, ok := parseHTTP(address)
	if !ok {
		return nil, errAddress
	}
	return &resource{client: c, origin: webOrigin{u}}, nil
}

// refuseMetadata sees the address of each connection before it is made, so neither a redirect nor a name can lead there.
func refuseMetadata(_, address string, _ syscall.RawConn) error {
	if to, err := netip.ParseAddrPort(address); err == nil && isMetadata(to.Addr()) {
		return errMetadata
	}
	return nil
}

// isMetadata knows the link-local range that most clouds use, and the addresses of Alibaba, AWS and Google outside it.
func isMetadata(address netip.Addr) bool {
	for _, prefix := range [...]string{"169.254.0.0/16", "100.100.100.200/32", "fd00:ec2::/64", "fd20:ce::254/128"} {
		if netip.MustParsePrefix(prefix).Contains(address.Unmap().WithZone("")) {
			return true
		}
	}
	return false
}
