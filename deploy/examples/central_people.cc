// Calls Kith from C++. Usage: central_people [HOST:PORT [TAG]]
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <chrono>
#include <iostream>

#include "kith/v1/social.grpc.pb.h"

int main(int argc, char** argv) {
  const char* address = argc > 1 ? argv[1] : "127.0.0.1:50051";
  kith::v1::SocialService::Stub social(
      grpc::CreateChannel(address, grpc::InsecureChannelCredentials()));

  kith::v1::RankCentralPeopleRequest request;
  request.set_k(3);
  request.set_tag(argc > 2 ? argv[2] : "Chess");

  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + std::chrono::seconds(5));
  kith::v1::RankCentralPeopleResponse response;
  const grpc::Status status = social.RankCentralPeople(&context, request, &response);
  if (!status.ok()) {
    std::cerr << status.error_message() << '\n';
    return 1;
  }
  for (const auto& central : response.people()) {
    std::cout << "person " << central.person() << " has closeness " << central.closeness() << '\n';
  }
  return 0;
}
