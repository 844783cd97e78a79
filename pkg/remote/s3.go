package remote

import (
	"encoding/xml"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	v4 "github.com/aws/aws-sdk-go-v2/aws/signer/v4"
)

// emptySum is the SHA-256 of a request without a body.
const emptySum = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"

// S3 wants a path signed as it is sent, and not escaped a second time.
var signer = v4.NewSigner(func(o *v4.SignerOptions) { o.DisableURIPathEscaping = true })

// An s3Origin is an object, or a page of a bucket's list. The SDK signs its requests,
// and they are then sent, retried and checked as those to any server are.
type s3Origin struct {
	account     *s3Account
	bucket, key string
	query       url.Values
	// learned is the region that this origin's requests go to. Other origins may learn the same a little sooner.
	learned *atomic.Pointer[string]
}

func (c *Client) locateS3(bucket, key string, query url.Values) (*resource, error) {
	c.s3.loading.Do(func() { c.s3.err = c.s3.load() })
	region := c.s3.region
	if known, ok := c.s3.regions.Load(bucket); ok {
		region = known.(string)
	}
	o := s3Origin{&c.s3, bucket, key, query, new(atomic.Pointer[string])}
	o.learned.Store(&region)
	return &resource{client: c, origin: o}, c.s3.err
}

func (o s3Origin) region() string { return *o.learned.Load() }

func (o s3Origin) url() *url.URL {
	u := &url.URL{Scheme: "https", Host: "s3." + o.region() + ".amazonaws.com", Path: "/" + o.bucket}
	if strings.HasPrefix(o.region(), "cn-") {
		u.Host += ".cn"
	}
	switch endpoint := o.account.endpoint; {
	case endpoint != nil:
		u.Scheme = endpoint.Scheme
		// The signer would drop a usual port from the request alone.
		u.Host = strings.TrimSuffix(endpoint.Host, map[string]string{"http": ":80", "https": ":443"}[u.Scheme])
		u.Path = strings.TrimSuffix(endpoint.Path, "/") + u.Path
	case isWord(o.bucket, "-") && o.bucket == strings.ToLower(o.bucket): // With a dot the certificate would not match.
		u.Host = o.bucket + "." + u.Host
		u.Path = ""
	}
	if o.key != "" || u.Path == "" {
		u.Path += "/" + o.key
	}
	// A signature needs every byte escaped but letters, digits and -._~, and a space as %20.
	u.RawPath = strings.NewReplacer("+", "%20", "%2F", "/").Replace(url.QueryEscape(u.Path))
	u.RawQuery = strings.ReplaceAll(o.query.Encode(), "+", "%20")
	return u
}

func (o s3Origin) authorize(request *http.Request) error {
	if o.account.keys == nil {
		return nil
	}
	keys, err := o.account.keys.Retrieve(request.Context())
	if err != nil {
		// The SDK's error may quote what the process printed.
		return errors.New("the AWS profile's credential_process gave no keys")
	}
	request.Header.Set("X-Amz-Content-Sha256", emptySum)
	return signer.SignHTTP(request.Context(), keys, request, emptySum, "s3", o.region(), time.Now())
}

// learn takes the region from a refusal, which spares a look-up before every first request.
func (o s3Origin) learn(response *http.Response) bool {
	region := response.Header.Get("X-Amz-Bucket-Region")
	if region == "" && response.StatusCode == http.StatusBadRequest {
		region = parseFault(response).Region
	}
	isMisdirected := response.StatusCode/100 == 3 || response.StatusCode == http.StatusBadRequest
	if !isMisdirected || !isWord(region, "-_") || region == o.region() {
		return false
	}
	o.learned.Store(&region)
	o.account.regions.Store(o.bucket, region)
	return true
}

func (o s3Origin) explain(response *http.Response) (detail string) {
	if code := parseFault(response).Code; isWord(code, "") {
		detail = " (" + code + ")"
	}
	if o.account.keys == nil && response.StatusCode == http.StatusForbidden {
		detail += "; no AWS keys were found, so the request was unsigned; " + exportAdvice
	}
	return detail
}

// A fault is the body of a refusal, without the parts that repeat the request and its keys.
type fault struct{ Code, Region string }

// parseFault leaves the body to be read again. One that is not S3's gives an empty fault.
func parseFault(response *http.Response) (f fault) {
	var body strings.Builder
	_, _ = io.CopyN(&body, response.Body, maxRefusalBytes)
	_ = response.Body.Close()
	response.Body = io.NopCloser(strings.NewReader(body.String()))
	_ = xml.Unmarshal([]byte(body.String()), &f)
	return f
}
