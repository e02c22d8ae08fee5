#include "client/rpc/addresses.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <arpa/inet.h>
#include <fmt/format.h>
#include <netdb.h>

#include <algorithm>
#include <array>
#include <memory>

#include "core/io/escape.h"
#include "core/io/utf8.h"
#include "core/status.h"

namespace kith::client {
namespace {

constexpr int kDefaultPort = 50051;
constexpr int kHighestPort = 65535;

struct HostPort {
  std::string host;
  int port = kDefaultPort;

  std::string Text() const {
    if (host.find(':') != std::string::npos) return fmt::format("[{}]:{}", host, port);
    return fmt::format("{}:{}", host, port);
  }
};

absl::StatusOr<HostPort> ParseHostPort(std::string_view text) {
  HostPort address;
  std::string_view host = text;
  bool valid = true;
  if (const size_t colon = text.rfind(':'); colon != std::string::npos && !text.ends_with(']')) {
    host = text.substr(0, colon);
    valid = absl::SimpleAtoi(std::string(text.substr(colon + 1)), &address.port);
  }
  const bool bracketed = host.starts_with('[') && host.ends_with(']');
  address.host = bracketed ? host.substr(1, host.size() - 2) : host;
  if (!valid || address.port < 1 || address.port > kHighestPort || address.host.empty() ||
      address.host.find_first_of(bracketed ? "/ " : ":/ ") != std::string::npos) {
    return InvalidArgument("--server takes HOST:PORT, not {}", io::Quote(text));
  }
  return address;
}

bool IsIpAddress(const std::string& host) {
  in6_addr parsed{};
  return inet_pton(AF_INET, host.c_str(), &parsed) == 1 ||
         inet_pton(AF_INET6, host.c_str(), &parsed) == 1;
}

// A machine with an address of each family is still one replica, so only one family is kept.
absl::StatusOr<std::vector<std::string>> LookUp(const HostPort& address) {
  if (IsIpAddress(address.host)) return std::vector{address.Text()};
  const addrinfo hints = {.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(address.host.c_str(), nullptr, &hints, &found); error != 0) {
    return absl::UnavailableError(
        fmt::format("cannot find the host {}: {}", io::Quote(address.host), gai_strerror(error)));
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, freeaddrinfo);
  std::vector<std::string> ipv4;
  std::vector<std::string> ipv6;
  for (const addrinfo* entry = found; entry != nullptr; entry = entry->ai_next) {
    std::array<char, NI_MAXHOST> ip{};
    getnameinfo(entry->ai_addr, entry->ai_addrlen, ip.data(), ip.size(), nullptr, 0,
                NI_NUMERICHOST);
    std::vector<std::string>& family = entry->ai_family == AF_INET ? ipv4 : ipv6;
    const std::string replica = HostPort{ip.data(), address.port}.Text();
    if (std::count(family.begin(), family.end(), replica) == 0) family.push_back(replica);
  }
  return ipv6.size() > ipv4.size() ? ipv6 : ipv4;
}

}  // namespace

absl::StatusOr<Addresses> ResolveServers(const std::string& servers) {
  const std::vector<std::string> names = absl::StrSplit(servers, ',');
  Addresses addresses;
  for (const std::string& name : names) {
    KITH_ASSIGN_OR_RETURN(const HostPort address, ParseHostPort(io::Trim(name)));
    KITH_ASSIGN_OR_RETURN(const std::vector<std::string> replicas, LookUp(address));
    addresses.replicas.insert(addresses.replicas.end(), replicas.begin(), replicas.end());
    addresses.authorities.resize(addresses.replicas.size(), address.Text());
    // gRPC looks a single name up again whenever it loses a replica.
    if (names.size() == 1 && !IsIpAddress(address.host)) {
      addresses.target = "dns:///" + address.Text();
    }
  }
  if (addresses.target.empty()) addresses.target = FixedTarget(addresses.replicas);
  return addresses;
}

std::string FixedTarget(const std::vector<std::string>& replicas) {
  const auto is_ipv6 = [](const std::string& replica) { return replica.starts_with('['); };
  if (std::none_of(replicas.begin(), replicas.end(), is_ipv6)) {
    return fmt::format("ipv4:{}", fmt::join(replicas, ","));
  }
  // A target has one family, but IPv6 can spell an IPv4 address.
  std::vector<std::string> mapped = replicas;
  for (std::string& replica : mapped) {
    if (is_ipv6(replica)) continue;
    const size_t colon = replica.find(':');
    replica = fmt::format("[::ffff:{}]{}", replica.substr(0, colon), replica.substr(colon));
  }
  return fmt::format("ipv6:{}", fmt::join(mapped, ","));
}

}  // namespace kith::client
