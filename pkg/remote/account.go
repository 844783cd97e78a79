package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"sync"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/aws/aws-sdk-go-v2/credentials/processcreds"
)

const defaultRegion = "us-east-1"

// An s3Account is what the environment says of S3.
type s3Account struct {
	loading sync.Once
	err     error

	// keys is nil for unsigned requests, and endpoint for AWS itself.
	keys     aws.CredentialsProvider
	endpoint *url.URL
	region   string
	// regions has the region of each bucket that has turned out to be in another.
	regions sync.Map
}

// load uses only the SDK's readers of variables and files. Its LoadDefaultConfig would
// turn to the instance metadata service for keys, and in some settings for the region.
func (a *s3Account) load() error {
	env, err := config.NewEnvConfig()
	if err != nil {
		return err
	}
	profile, err := loadProfile(&env)
	if err != nil {
		return err
	}
	a.region = cmp.Or(env.Region, profile.Region, defaultRegion)
	if !isWord(a.region, "-_") {
		return errors.New("the AWS region is not a valid name")
	}
	if endpoint := endpointOf(&env, &profile); endpoint != "" {
		var ok bool
		if a.endpoint, ok = parseHTTP(endpoint); !ok {
			return errors.New("the S3 endpoint is not a valid http or https URL")
		}
	}
	a.keys, err = keysOf(&env, &profile)
	return err
}

func loadProfile(env *config.EnvConfig) (config.SharedConfig, error) {
	name := cmp.Or(env.SharedConfigProfile, config.DefaultSharedConfigProfile)
	profile, err := config.LoadSharedConfigProfile(context.Background(), name, func(o *config.LoadSharedConfigOptions) {
		o.ConfigFiles = []string{cmp.Or(env.SharedConfigFile, config.DefaultSharedConfigFilename())}
		o.CredentialsFiles = []string{cmp.Or(env.SharedCredentialsFile, config.DefaultSharedCredentialsFilename())}
	})
	missing, isMissing := errors.AsType[config.SharedConfigProfileNotExistError](err)
	switch {
	case err == nil || isMissing && missing.Profile == config.DefaultSharedConfigProfile && name == missing.Profile:
		return profile, nil
	case isMissing:
		return profile, fmt.Errorf("there is no AWS profile %q", missing.Profile)
	default:
		return profile, fmt.Errorf("the AWS profile %q cannot be used: %s", name, err.Error())
	}
}

// endpointOf keeps the SDK's order.
func endpointOf(env *config.EnvConfig, profile *config.SharedConfig) string {
	if aws.ToBool(cmp.Or(env.IgnoreConfiguredEndpoints, profile.IgnoreConfiguredEndpoints)) {
		return ""
	}
	return cmp.Or(os.Getenv("AWS_ENDPOINT_URL_S3"), env.BaseEndpoint, profile.Services.ServiceValues["s3"]["endpoint_url"], profile.BaseEndpoint)
}

func keysOf(env *config.EnvConfig, profile *config.SharedConfig) (aws.CredentialsProvider, error) {
	switch {
	case env.Credentials.HasKeys():
		return credentials.StaticCredentialsProvider{Value: env.Credentials}, nil
	case os.Getenv("AWS_ACCESS_KEY_ID") != "" || os.Getenv("AWS_SECRET_ACCESS_KEY") != "":
		return nil, errors.New("only one of AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY is set")
	case cmp.Or(profile.RoleARN, profile.SSOSessionName, profile.SSOStartURL, profile.LoginSession) != "":
		return nil, fmt.Errorf("the AWS profile %q names a role or a login; %s", profile.Profile, exportAdvice)
	case profile.Credentials.HasKeys():
		return credentials.StaticCredentialsProvider{Value: profile.Credentials}, nil
	case profile.CredentialProcess != "":
		return aws.NewCredentialsCache(processcreds.NewProvider(profile.CredentialProcess)), nil
	default:
		return nil, nil
	}
}

const exportAdvice = `export keys with eval "$(aws configure export-credentials --format env)"`
