#include "snapshot/save.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <set>
#include <thread>

#include "engine/support/descriptor.hpp"
#include "snapshot/load.hpp"
#include "tests/snapshot/sketch.hpp"

namespace caspian::snapshot::testing {
namespace {

namespace fs = std::filesystem;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

class Save : public ::testing::Test {
protected:
    void SetUp() override {
        std::string pattern = fs::temp_directory_path() / "caspian-save-XXXXXX";
        ASSERT_NE(mkdtemp(pattern.data()), nullptr);
        folder = pattern;
        target = folder / "state.json";
    }
    void TearDown() override { fs::remove_all(folder); }

    std::set<std::string> files() const {
        std::set<std::string> names;
        for (const auto& entry : fs::directory_iterator(folder))
            names.insert(entry.path().filename());
        return names;
    }

    /// Run in a child process. With SIGXFSZ ignored the write fails; otherwise it kills.
    void save_with_little_room(void (*on_signal)(int)) const {
        const rlimit room{4096, 4096};
        const rlimit no_core{0, 0};
        setrlimit(RLIMIT_FSIZE, &room);
        setrlimit(RLIMIT_CORE, &no_core);
        std::signal(SIGXFSZ, on_signal);
        try {
            save_atomically(large, target);
        } catch (const FileError& error) {
            std::fputs(error.what(), stderr);
            std::_Exit(2);
        }
    }

    const Image small = linked_list(1, 1);
    const Image large = linked_list(500, 2);
    fs::path folder;
    fs::path target;
};

TEST_F(Save, ReplacesTheFileForItsOwnerOnly) {
    std::ofstream(target) << "old";
    save_atomically(small, target);
    EXPECT_EQ(read_text(target), to_json(small));
    EXPECT_EQ(fs::status(target).permissions(), fs::perms::owner_read | fs::perms::owner_write);
    EXPECT_THAT(files(), ElementsAre("state.json"));
}

TEST_F(Save, AFailedWriteLeavesThePreviousFileAndNothingElse) {
    save_atomically(small, target);
    EXPECT_EXIT(save_with_little_room(SIG_IGN), ::testing::ExitedWithCode(2),
                "cannot write .*state.json: File too large");
    EXPECT_EQ(read_text(target), to_json(small));
    EXPECT_THAT(files(), ElementsAre("state.json"));
}

TEST_F(Save, KillsLeaveThePreviousFileAndOneLeftoverThatTheNextSaveRemoves) {
    save_atomically(small, target);
    for (int kill = 0; kill < 3; ++kill) {
        EXPECT_EXIT(save_with_little_room(SIG_DFL), ::testing::KilledBySignal(SIGXFSZ), "");
        EXPECT_EQ(read_text(target), to_json(small));
        EXPECT_THAT(files(), ElementsAre(".state.json.tmp", "state.json"));
    }
    save_atomically(large, target);
    EXPECT_EQ(read_text(target), to_json(large));
    EXPECT_THAT(files(), ElementsAre("state.json"));
}

TEST_F(Save, TwoWritersNeverMixTheirText) {
    const auto keep_saving = [this](const Image& image) {
        for (int round = 0; round < 20; ++round) {
            EXPECT_NO_THROW(save_atomically(image, target));
            EXPECT_NO_THROW(load_file(target));
        }
    };
    std::thread other(keep_saving, std::cref(large));
    keep_saving(small);
    other.join();
    EXPECT_THAT(files(), ElementsAre("state.json"));
}

TEST_F(Save, FollowsALinkEvenToAFileThatIsNotThereYet) {
    fs::create_symlink("real.json", target);
    save_atomically(small, target);
    EXPECT_TRUE(fs::is_symlink(target));
    EXPECT_EQ(read_text(folder / "real.json"), to_json(small));
}

TEST_F(Save, DoesNotWriteThroughALinkAtTheTemporaryName) {
    std::ofstream(folder / "other") << "precious";
    fs::create_symlink("other", folder / ".state.json.tmp");
    save_atomically(small, target);
    EXPECT_EQ(read_text(folder / "other"), "precious");
    EXPECT_THAT(files(), ElementsAre("other", "state.json"));
}

TEST_F(Save, WritesAPipeInPlace) {
    ASSERT_EQ(mkfifo(target.c_str(), 0600), 0);
    std::string received;
    std::thread reader([&] { received = read_text(target); });
    save_atomically(large, target);
    reader.join();
    EXPECT_EQ(received, to_json(large));
    EXPECT_TRUE(fs::is_fifo(target));
}

TEST_F(Save, AddsToADescriptorThatIsRedirectedToAFile) {
    std::ofstream(target) << "before\n";
    const support::Descriptor file(open(target.c_str(), O_WRONLY | O_APPEND));
    save_atomically(small, "/dev/fd/" + std::to_string(file.number()));
    EXPECT_EQ(read_text(target), "before\n" + to_json(small));
}

TEST_F(Save, NamesTheCauseOfAFailure) {
    fs::create_symlink("state.json", target);
    for (const auto& failure : {std::pair<std::string, std::string>{target, "symbolic links"},
                                {folder, "Is a directory"},
                                {folder / "missing/state.json", "No such file"}}) {
        EXPECT_THAT([&] { save_atomically(small, failure.first); },
                    ThrowsMessage<FileError>(HasSubstr(failure.second)));
    }
}

}  // namespace
}  // namespace caspian::snapshot::testing
