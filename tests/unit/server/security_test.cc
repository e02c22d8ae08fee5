#include "server/security.h"

#include <gtest/gtest.h>

namespace kith::server {
namespace {

TEST(SecurityTest, AcceptsOnlyTheWholeToken) {
  const Access access = {.token = "secret"};
  EXPECT_TRUE(Access().MayRead("").ok());
  EXPECT_TRUE(access.MayRead("Bearer secret").ok());
  EXPECT_TRUE(access.MayRead("bearer secret").ok());
  for (const char* header : {"", "secret", "Bearer", "Bearer ", "Bearer secre", "Bearer secrets",
                             "Bearer Secret", "Basic  secret"}) {
    EXPECT_TRUE(absl::IsUnauthenticated(access.MayRead(header))) << header;
  }
}

TEST(SecurityTest, AppendingTakesItsOwnTokenButOnAnOpenLoopback) {
  const Access both = {.token = "reader", .append_token = "writer", .on_loopback = false};
  EXPECT_TRUE(both.MayAppend("Bearer writer").ok());
  EXPECT_TRUE(both.MayRead("Bearer writer").ok());
  EXPECT_TRUE(absl::IsPermissionDenied(both.MayAppend("Bearer reader")));
  EXPECT_TRUE(absl::IsUnauthenticated(both.MayAppend("")));
  EXPECT_TRUE(absl::IsUnauthenticated(Access{.append_token = "writer"}.MayAppend("")));

  EXPECT_TRUE(Access().MayAppend("").ok());
  EXPECT_TRUE(absl::IsPermissionDenied(Access{.on_loopback = false}.MayAppend("")));
  EXPECT_TRUE(absl::IsPermissionDenied(Access{.token = "reader"}.MayAppend("Bearer reader")));
}

TEST(SecurityTest, SplitsAddresses) {
  EXPECT_EQ(HostOf("localhost:0"), "localhost");
  EXPECT_EQ(HostOf("[::1]:65535"), "::1");
  for (const char* address : {"", "50051", ":50051", "host:", "host:65536", "host:1x", "::1:80"}) {
    EXPECT_EQ(HostOf(address), std::nullopt) << address;
  }
}

TEST(SecurityTest, WarnsBeyondLoopbackUnlessProtected) {
  EXPECT_FALSE(IsUnprotected(Options().listen, {}));
  for (const char* address : {"127.0.0.1:1", "127.8.9.10:1", "[::1]:1", "localhost:1"}) {
    EXPECT_FALSE(IsUnprotected(address, {})) << address;
  }
  for (const char* address : {"0.0.0.0:1", "[::]:1", "192.0.2.1:1", "127.example.com:1"}) {
    EXPECT_TRUE(IsUnprotected(address, {})) << address;
    EXPECT_FALSE(IsUnprotected(address, {.tls_cert = "cert.pem", .tls_key = "key.pem"}));
    EXPECT_FALSE(IsUnprotected(address, {.token_file = "token"}));
  }
}

}  // namespace
}  // namespace kith::server
