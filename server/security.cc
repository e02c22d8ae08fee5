#include "server/security.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <arpa/inet.h>
#include <openssl/crypto.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/sha.h>
#include <openssl/ssl.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstdint>
#include <fstream>
#include <memory>
#include <system_error>

#include "core/status.h"

namespace kith::server {
namespace {

constexpr size_t kMostFileBytes = size_t{1} << 20;
constexpr size_t kMostTokenBytes = 4096;  // gRPC allows 8 KiB for all of a call's metadata.

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

absl::StatusOr<std::string> ReadSecret(std::string_view flag, const std::string& path) {
  if (path.empty()) return "";
  std::string text(kMostFileBytes + 1, '\0');
  std::ifstream file(path, std::ios::binary);
  if (!file || file.read(text.data(), static_cast<std::streamsize>(text.size())).bad()) {
    return InvalidArgument("{} {}: {}", flag, path, std::generic_category().message(errno));
  }
  if (!file.eof()) return InvalidArgument("{} {}: the file is larger than 1 MiB", flag, path);
  const std::string content(absl::StripAsciiWhitespace(text.substr(0, file.gcount())));
  if (content.empty()) return InvalidArgument("{} {}: the file is empty", flag, path);
  return content;
}

Owned<BIO> ReadFrom(const std::string& pem) {
  return {BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_vfree};
}

// Null if `pem` holds nothing that `read` accepts.
template <typename T, typename Read>
Owned<T> ParsePem(const std::string& pem, Read read, void (*release)(T*)) {
  std::string no_password;  // Keeps OpenSSL from asking for one on the terminal.
  return {read(ReadFrom(pem).get(), nullptr, nullptr, no_password.data()), release};
}

// Offers each certificate of the chain to OpenSSL, which holds keys and signatures to the system's
// security level.
absl::Status CheckStrength(const std::string& path, const std::string& chain) {
  const Owned<SSL_CTX> tls(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  const Owned<BIO> source = ReadFrom(chain);
  for (bool first = true;; first = false) {
    const Owned<X509> link(PEM_read_bio_X509(source.get(), nullptr, nullptr, nullptr), X509_free);
    ERR_clear_error();
    if (!link) return absl::OkStatus();
    if (first ? SSL_CTX_use_certificate(tls.get(), link.get()) == 1
              : SSL_CTX_add1_chain_cert(tls.get(), link.get()) == 1) {
      continue;
    }
    const char* reason = ERR_reason_error_string(ERR_get_error());
    return InvalidArgument(
        "--tls-cert {}: too weak for this system's TLS ({}); use a key of at least 2048 bits, or "
        "an "
        "elliptic curve, and sign with SHA-256",
        path, reason != nullptr ? reason : "no reason given");
  }
}

// gRPC would report each of these faults only as a failure to listen.
absl::Status CheckTls(const SecurityOptions& paths, const Credentials& credentials) {
  const auto certificate = ParsePem(credentials.certificate, PEM_read_bio_X509, X509_free);
  if (!certificate) return InvalidArgument("--tls-cert {}: not a PEM certificate", paths.tls_cert);
  const auto key = ParsePem(credentials.key, PEM_read_bio_PrivateKey, EVP_PKEY_free);
  if (!key) return InvalidArgument("--tls-key {}: not an unencrypted PEM key", paths.tls_key);
  if (X509_check_private_key(certificate.get(), key.get()) != 1) {
    return InvalidArgument("--tls-key {}: not the key of {}", paths.tls_key, paths.tls_cert);
  }
  if (!paths.tls_client_ca.empty() &&
      !ParsePem(credentials.client_authority, PEM_read_bio_X509, X509_free)) {
    return InvalidArgument("--tls-client-ca {}: not a PEM certificate", paths.tls_client_ca);
  }
  return CheckStrength(paths.tls_cert, credentials.certificate);
}

auto Digest(std::string_view text) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(text.data()), text.size(), digest.data());
  return digest;
}

absl::Status Authenticate(std::string_view token, std::string_view authorization) {
  if (token.empty()) return absl::OkStatus();
  const std::string scheme = "Bearer ";
  if (!absl::EqualsIgnoreCase(std::string(authorization.substr(0, scheme.size())), scheme)) {
    return absl::UnauthenticatedError("this server requires a bearer token");
  }
  // Comparing digests hides the token's length too.
  const auto offered = Digest(authorization.substr(scheme.size()));
  if (CRYPTO_memcmp(offered.data(), Digest(token).data(), offered.size()) != 0) {
    return absl::UnauthenticatedError("the bearer token is wrong");
  }
  return absl::OkStatus();
}

absl::StatusOr<std::string> ReadToken(std::string_view flag, const std::string& path) {
  KITH_ASSIGN_OR_RETURN(std::string token, ReadSecret(flag, path));
  if (token.size() <= kMostTokenBytes && std::ranges::all_of(token, absl::ascii_isprint))
    return token;
  return InvalidArgument("{} {}: a token is one line of at most {} ASCII characters", flag, path,
                         kMostTokenBytes);
}

}  // namespace

absl::StatusOr<Credentials> ReadCredentials(const SecurityOptions& options,
                                            std::string_view address) {
  Credentials found;
  KITH_ASSIGN_OR_RETURN(found.certificate, ReadSecret("--tls-cert", options.tls_cert));
  KITH_ASSIGN_OR_RETURN(found.key, ReadSecret("--tls-key", options.tls_key));
  KITH_ASSIGN_OR_RETURN(found.client_authority,
                        ReadSecret("--tls-client-ca", options.tls_client_ca));
  if (!options.tls_cert.empty()) KITH_RETURN_IF_ERROR(CheckTls(options, found));
  Access& access = found.access;
  access.on_loopback = IsLoopback(address);
  KITH_ASSIGN_OR_RETURN(access.token, ReadToken("--token-file", options.token_file));
  KITH_ASSIGN_OR_RETURN(access.append_token,
                        ReadToken("--append-token-file", options.append_token_file));
  if (!access.token.empty() && access.token == access.append_token) {
    return InvalidArgument(
        "--append-token-file {}: holds the token of --token-file, so every reader could write",
        options.append_token_file);
  }
  return found;
}

absl::Status Access::MayRead(std::string_view authorization) const {
  if (!append_token.empty() && Authenticate(append_token, authorization).ok())
    return absl::OkStatus();
  return Authenticate(token, authorization);
}

absl::Status Access::MayAppend(std::string_view authorization) const {
  if (!takes_appends()) {
    return absl::PermissionDeniedError(
        fmt::format("this server takes no appends: {}, it needs --append-token-file",
                    on_loopback ? "with --token-file" : "beyond loopback"));
  }
  absl::Status status = Authenticate(append_token, authorization);
  if (status.ok() || token.empty() || !Authenticate(token, authorization).ok()) return status;
  return absl::PermissionDeniedError(
      "this token may only read; appending takes the one in the server's --append-token-file");
}

std::optional<std::string> HostOf(std::string_view address) {
  const size_t colon = address.rfind(':');
  if (colon == std::string_view::npos || colon == 0) return std::nullopt;
  uint16_t port = 0;
  const char* end = address.data() + address.size();
  const auto [stop, error] = std::from_chars(address.data() + colon + 1, end, port);
  if (error != std::errc() || stop != end) return std::nullopt;

  const std::string_view host = address.substr(0, colon);
  if (host.front() == '[' && host.back() == ']') return std::string(host.substr(1, colon - 2));
  if (host.find(':') != std::string_view::npos) return std::nullopt;
  return std::string(host);
}

bool IsLoopback(std::string_view address) {
  const std::string host = HostOf(address).value_or("");
  if (in_addr v4{}; inet_pton(AF_INET, host.c_str(), &v4) == 1) {
    return ntohl(v4.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
  }
  if (in6_addr v6{}; inet_pton(AF_INET6, host.c_str(), &v6) == 1) return IN6_IS_ADDR_LOOPBACK(&v6);
  return absl::EqualsIgnoreCase(host, "localhost");
}

bool IsUnprotected(std::string_view address, const SecurityOptions& options) {
  return !IsLoopback(address) && options.tls_cert.empty() && options.token_file.empty();
}

}  // namespace kith::server
