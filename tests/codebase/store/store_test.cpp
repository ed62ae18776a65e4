// What the command line cannot reach: formats that do not exist yet, and the readers on any bytes.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <random>
#include <sstream>

#include "codebase/store/codebase.hpp"
#include "codebase/store/errors.hpp"
#include "codebase/store/schema.hpp"
#include "codebase/store/seal.hpp"

namespace caspian::store {

namespace {

namespace fs = std::filesystem;

/// A copy of the format 1 sample.
class Sample : public testing::Test {
protected:
    void SetUp() override {
        root = testing::TempDir() + "caspian-store-XXXXXX";
        ASSERT_NE(mkdtemp(root.data()), nullptr);
        fs::create_directory(root + "/.caspian");
        std::stringstream dump;
        dump << std::ifstream(CASPIAN_SOURCE_DIR "/tests/codebase/store/format1/codebase.sql")
                    .rdbuf();
        Database(database_path(root)).run_script(dump.str());
    }
    void TearDown() override { fs::remove_all(root); }

    std::string root;
};

void add_notes(Database& database) {
    database.run_script("ALTER TABLE names ADD COLUMN note TEXT DEFAULT 'none'");
}

void drop_history(Database& database) {
    database.run_script("DROP TABLE history");
}

void fail_step(Database& database) {
    database.run_script("DROP TABLE no_such_table");
}

TEST_F(Sample, MigrationBacksUpAndThenRunsTheMissingSteps) {
    Database database(database_path(root));
    const std::int64_t names = database.number("SELECT count(*) FROM names");
    const std::array<Migration, 3> steps{fail_step, add_notes, drop_history};
    const std::string backup = migrate(database, steps);
    EXPECT_EQ(backup, database.path() + ".format1.backup");
    EXPECT_EQ(format_of(database), 3);
    EXPECT_EQ(database.number("SELECT count(*) FROM names WHERE note = 'none'"), names);
    EXPECT_EQ(migrate(database, steps), "");
    EXPECT_THROW(migrate(database, std::span(steps).first(2)), Error);

    Database old(backup);
    EXPECT_EQ(format_of(old), 1);
    EXPECT_GT(old.number("SELECT count(*) FROM history"), names);
}

TEST_F(Sample, AFailedStepUndoesThoseBeforeIt) {
    Database database(database_path(root));
    const std::array<Migration, 3> steps{fail_step, drop_history, fail_step};
    EXPECT_THROW(migrate(database, steps), Error);
    EXPECT_EQ(format_of(database), 1);
    EXPECT_GT(database.number("SELECT count(*) FROM history"), 0);
}

TEST_F(Sample, NothingIsMigratedWithoutABackup) {
    Database database(database_path(root));
    fs::create_directories(database.path() + ".format1.backup/in_the_way");
    const std::array<Migration, 2> steps{fail_step, drop_history};
    EXPECT_THROW(migrate(database, steps), Error);
    EXPECT_EQ(format_of(database), 1);
}

TEST_F(Sample, AnEditedTextIsRefusedOrReadsBackTheSame) {
    Codebase codebase(root);
    std::mt19937 random(1);
    int refused = 0;
    int tries = 0;
    for (const TextId& id : codebase.all_texts()) {
        const std::string sound = write_text(codebase.text(id));
        for (int round = 0; round < 100; ++round, ++tries) {
            std::string bytes = sound;
            bytes[random() % bytes.size()] ^= static_cast<char>(1U << (random() % 8));
            try {
                const std::vector<Text> texts{read_text(bytes)};
                ASSERT_EQ(write_text(texts.front()), bytes);
                check_claims(texts, seal(texts, codebase.finder()));
            } catch (const Rejected&) {
                ++refused;
            }
        }
    }
    EXPECT_GT(refused, tries / 2);
}

TEST_F(Sample, OnlyATopLevelIsAHome) {
    Codebase codebase(root);
    int tries = 0;
    for (const TextId& id : codebase.all_texts()) {
        if (codebase.text(id).home() == nullptr) continue;
        for (const TextId& other : codebase.all_texts()) {
            if (codebase.text(other).kind == Kind::TopLevel) continue;
            std::vector<Text> texts{codebase.text(id)};
            texts.front().links.front().target = other;
            ++tries;
            EXPECT_THAT(
                [&] { seal(texts, codebase.finder()); },
                testing::ThrowsMessage<Rejected>(testing::HasSubstr("its home is no top level")));
        }
    }
    EXPECT_GT(tries, 0);
}

}  // namespace

}  // namespace caspian::store
