// Lets the pages of listed origins read the routes under /v1.
#pragma once

#include <httplib.h>

#include <algorithm>
#include <string>
#include <vector>

#include "server/http/body.h"

namespace terrace::server {

// Adds the headers that every answer needs. Returns whether the caller's origin is listed.
inline bool AllowOrigin(const std::vector<std::string>& origins, const httplib::Request& request,
                        httplib::Response& response) {
  const bool any = std::ranges::count(origins, "*") > 0;
  const std::string origin = any ? "*" : request.get_header_value("Origin");
  const bool allowed = std::ranges::count(origins, origin) > 0;
  // Even an answer to a caller with no origin says so, or a cache would hand it to a page.
  if (!origins.empty() && !any) AddVary(response, "Origin");
  if (allowed) {
    response.set_header("Access-Control-Allow-Origin", origin);
    response.set_header("Access-Control-Expose-Headers", "ETag, Retry-After");
  }
  return allowed;
}

// Does that for the routes under /v1, and answers a preflight. Returns whether it was one.
inline bool HandleCors(const std::vector<std::string>& origins, const httplib::Request& request,
                       httplib::Response& response) {
  if (!request.path.starts_with("/v1/")) return false;
  const bool allowed = AllowOrigin(origins, request, response);
  if (request.method != "OPTIONS") return false;
  if (allowed) {
    response.status = 204;
    response.set_header("Access-Control-Allow-Methods", "GET, HEAD, POST");
    response.set_header("Access-Control-Allow-Headers",
                        "Authorization, Content-Type, If-None-Match, Range");
    response.set_header("Access-Control-Max-Age", "86400");
  } else {
    Answer(response, 403, "this origin is not allowed; start the server with --allow-origin");
  }
  return true;
}

}  // namespace terrace::server
