// libcurl brings in dozens of libraries, so it is loaded here and not when the program starts.
#include <curl/curl.h>
#include <dlfcn.h>

#include <array>

#include "codebase/store/errors.hpp"
#include "codebase/store/remote.hpp"

namespace caspian::store {

namespace {

/// It is never unloaded, since its TLS library registers exit handlers.
class CurlLibrary {
    static void* load() {
        for (const char* name : {"libcurl.so.4", "libcurl-gnutls.so.4"}) {
            if (void* library = dlopen(name, RTLD_NOW)) return library;
        }
        throw Error(std::string("a URL needs libcurl (Debian's libcurl4): ") + dlerror());
    }

    template <typename Function>
    Function* symbol(const char* name) const {
        void* address = dlsym(library_, name);
        if (address == nullptr) throw Error(std::string("libcurl lacks ") + name);
        return reinterpret_cast<Function*>(address);
    }

    void* library_ = load();

public:
#define CASPIAN_CURL_FUNCTION(name) \
    decltype(curl_##name)* const name = symbol<decltype(curl_##name)>("curl_" #name)
    CASPIAN_CURL_FUNCTION(easy_init);
    CASPIAN_CURL_FUNCTION(easy_cleanup);
    CASPIAN_CURL_FUNCTION(easy_reset);
    CASPIAN_CURL_FUNCTION(easy_setopt);
    CASPIAN_CURL_FUNCTION(easy_perform);
    CASPIAN_CURL_FUNCTION(easy_getinfo);
    CASPIAN_CURL_FUNCTION(easy_strerror);
    CASPIAN_CURL_FUNCTION(slist_append);
    CASPIAN_CURL_FUNCTION(slist_free_all);
#undef CASPIAN_CURL_FUNCTION
};

struct Reply {
    std::size_t max_bytes = 0;
    std::string body{};
    bool is_too_large = false;
    long status = 0;
};

std::size_t receive_piece(char* piece, std::size_t /*one*/, std::size_t size, void* target) {
    Reply& reply = *static_cast<Reply*>(target);
    reply.is_too_large = size > reply.max_bytes - reply.body.size();
    if (reply.is_too_large) return 0;
    try {
        reply.body.append(piece, size);
    } catch (const std::bad_alloc&) {
        return 0;
    }
    return size;
}

std::string without_password(const std::string& url) {
    const std::size_t host = url.find("://") + 3;
    const std::size_t sign = url.rfind('@', url.find('/', host));
    if (sign == std::string::npos || sign < host) return url;
    return url.substr(0, host) + url.substr(sign + 1);
}

class HttpRemote final : public Remote {
public:
    HttpRemote(const std::string& url, long timeout)
        : url_(url.ends_with('/') ? url : url + "/"),
          timeout_(timeout),
          handle_(curl_.easy_init()) {
        if (handle_ == nullptr) throw Error("libcurl cannot start");
        for (const char* header :
             {"Content-Type: application/octet-stream", "Expect:", "Cache-Control: no-cache"}) {
            headers_ = curl_.slist_append(headers_, header);
        }
    }
    HttpRemote(const HttpRemote&) = delete;
    HttpRemote& operator=(const HttpRemote&) = delete;
    ~HttpRemote() override {
        curl_.easy_cleanup(handle_);
        curl_.slist_free_all(headers_);
    }

    std::string address() const override { return without_password(url_); }

    std::optional<std::string> get(const std::string& name, std::size_t max_bytes) override {
        Reply reply = request(name, nullptr, max_bytes);
        if (reply.status == 404) return std::nullopt;
        if (reply.status != 200) refuse("GET", name, reply.status);
        return std::move(reply.body);
    }

    void put(const std::string& name, const std::string& bytes) override {
        const long status = request(name, &bytes, 0).status;
        if (status / 100 != 2) refuse("PUT", name, status);
    }

private:
    [[noreturn]] void refuse(const std::string& method, const std::string& name,
                             long status) const {
        const char* hint = status / 100 == 3                ? "; redirects are not followed"
                           : status == 401 || status == 403 ? "; a password may go in ~/.netrc"
                           : status == 405                  ? "; it does not allow that method"
                           : status == 409                  ? "; the folder may not exist there"
                                                            : "";
        throw Error(method + " " + address() + name + ": the server answered " +
                    std::to_string(status) + hint);
    }

    Reply request(const std::string& name, const std::string* upload, std::size_t max_bytes) {
        constexpr std::size_t error_page_bytes = std::size_t{1} << 20U;
        constexpr long least_bytes_a_second = 64;
        constexpr long timeouts_in_all = 20;
        Reply reply{std::max(max_bytes, error_page_bytes)};
        std::array<char, CURL_ERROR_SIZE> details{};
        const auto set = [&](CURLoption option, auto value) {
            curl_.easy_setopt(handle_, option, value);
        };
        curl_.easy_reset(handle_);
        set(CURLOPT_URL, (url_ + name).c_str());
        set(CURLOPT_USERAGENT, "caspian");
        set(CURLOPT_HTTPHEADER, headers_);
        set(CURLOPT_NETRC, long{CURL_NETRC_OPTIONAL});
        set(CURLOPT_NOSIGNAL, 1L);
        set(CURLOPT_CONNECTTIMEOUT, timeout_);
        set(CURLOPT_LOW_SPEED_TIME, timeout_);
        set(CURLOPT_LOW_SPEED_LIMIT, least_bytes_a_second);
        set(CURLOPT_TIMEOUT, timeouts_in_all * timeout_);
        set(CURLOPT_ERRORBUFFER, details.data());
        set(CURLOPT_WRITEFUNCTION, &receive_piece);
        set(CURLOPT_WRITEDATA, &reply);
        if (upload != nullptr) {
            set(CURLOPT_CUSTOMREQUEST, "PUT");
            set(CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(upload->size()));
            set(CURLOPT_POSTFIELDS, upload->data());
        }
        const CURLcode result = curl_.easy_perform(handle_);
        set(CURLOPT_ERRORBUFFER, static_cast<char*>(nullptr));
        const std::string subject = (upload != nullptr ? "PUT " : "GET ") + address() + name + ": ";
        if (reply.is_too_large) {
            throw Rejected(subject + "the reply is over the limit of " +
                           std::to_string(reply.max_bytes) + " bytes");
        }
        if (result != CURLE_OK) {
            throw Error(subject + (details[0] != 0 ? details.data() : curl_.easy_strerror(result)));
        }
        curl_.easy_getinfo(handle_, CURLINFO_RESPONSE_CODE, &reply.status);
        return reply;
    }

    CurlLibrary curl_;
    std::string url_;
    long timeout_;
    CURL* handle_;
    curl_slist* headers_ = nullptr;
};

}  // namespace

std::unique_ptr<Remote> http_remote(const std::string& url, long timeout) {
    if (!url.starts_with("http://") && !url.starts_with("https://")) {
        throw Error("a remote is a folder, or a URL that starts with http:// or https://");
    }
    if (url.find_first_of("?#") != std::string::npos) {
        throw Error("a remote's URL names a folder, so it cannot have a `?` or a `#`");
    }
    return std::make_unique<HttpRemote>(url, timeout);
}

}  // namespace caspian::store
