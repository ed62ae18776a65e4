// A host whose script waits for an approval, in no process at all.
//
//     orders start order.json
//     orders approve order.json
#include <caspian/caspian.hpp>
#include <iostream>

namespace {

constexpr const char* script = R"(
$order = {desk: 3, chair: 6}
$total = 0
$order.each do ($item, $count)
  $total += %host.price($item) * $count
end
$approved = $total < 1000 || %host.approve($total)
puts "approved: $approved"

$receipt = closure($customer)
  return {customer: $customer, total: $total}
end
)";

int serve(const std::string& command, const std::string& path) {
    caspian::Options options;
    options.max_steps = 1'000'000;
    options.max_memory = 64 << 20;
    options.output = [](std::string_view text) { std::cout << text; };
    caspian::Engine engine(options);

    const std::map<std::string, int> prices{{"desk", 240}, {"chair", 90}};
    engine.define("price", [prices](const caspian::Arguments& arguments) {
        return prices.at(arguments[0].as_string());
    });
    engine.define("approve", [](const caspian::Arguments&) { return caspian::Suspend{}; });

    if (command == "start") {
        engine.load(script, "order.casp");
    } else {
        engine.restore_file(path);
        engine.answer(command == "approve");
    }
    const caspian::Outcome outcome = engine.run();
    if (const auto waiting = engine.suspension()) {
        engine.save_file(path);
        std::cout << "Approve " << waiting->arguments.at(0).as_integer() << "?\n";
        return 0;
    }
    if (outcome.kind != caspian::Outcome::Kind::Finished) {
        std::cerr << outcome.report;
        return 1;
    }
    const caspian::Value receipt = engine.call("receipt", {"Ada"}).value();
    std::cout << receipt.at("customer").as_string() << ": " << receipt.at("total").as_integer()
              << "\n";
    return engine.close().status;
}

}  // namespace

int main(int argc, char** argv) {
    const std::string command = argc == 3 ? argv[1] : "";
    if (command != "start" && command != "approve" && command != "decline") {
        std::cerr << "Usage: orders start|approve|decline FILE\n";
        return 2;
    }
    try {
        return serve(command, argv[2]);
    } catch (const caspian::Error& error) {
        std::cerr << (error.report().empty() ? error.what() + std::string("\n") : error.report());
        return 1;
    }
}
