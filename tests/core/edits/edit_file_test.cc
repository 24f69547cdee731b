#include "core/recipe/edit_file.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/resource.h>

#include <csignal>
#include <filesystem>

#include "core/recipe/edit_wire.h"
#include "google/protobuf/util/json_util.h"
#include "tests/core/edits/edited_maps.h"

namespace terrace {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

std::string ErrorOf(std::string_view text) {
  return std::string(ParseEdits(text, "e.json").status().message());
}

class EditFiles : public testing::Test {
 protected:
  EditFiles() { fs::create_directory(folder_); }
  ~EditFiles() override { fs::remove_all(folder_); }

  std::string KeyOfFile() const {
    return EditsKey(ToEditSet(map_.rules, ReadEditFile(path_).value().edits())->All());
  }

  const fs::path folder_ = fs::path(testing::TempDir()) / ("edits-" + std::to_string(getpid()));
  const std::string path_ = folder_ / "world.json";
  const EditableMap map_ = RandomEditableMap(0);
  Draws draws_{1};
  const EditList edits_ = RandomEdits(map_, draws_, 200, 50);
};

TEST_F(EditFiles, ReadBackExactly) {
  EXPECT_TRUE(absl::IsNotFound(ReadEditFile(path_).status()));
  EditList edits = edits_;
  edits.push_back(map_.Disc(UINT64_MAX, 0.1, 1e-7, 1, "raise: 1"));
  ASSERT_TRUE(WriteEditFile(path_, "abc", edits).ok());
  EXPECT_EQ(KeyOfFile(), EditsKey(edits));
  const v1::EditFile file = ReadEditFile(path_).value();
  EXPECT_TRUE(CheckEditFileMap(file, "abc").ok());
  EXPECT_THAT(std::string(CheckEditFileMap(file, "abd").message()),
              HasSubstr("for the map \"abc\""));

  ASSERT_TRUE(WriteEditFile(path_, "", {}).ok());
  EXPECT_EQ(KeyOfFile(), "");
}

TEST_F(EditFiles, AreWhatProtobufMakesOfJsonToo) {
  const EditList edits{map_.Disc(UINT64_MAX, 1, 2, 3, "level: 1"),
                       map_.Make(4, "remove: {id: 18446744073709551557, x: 1, z: 2}")};
  v1::EditFile file;
  ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(EditsToJson("ab", edits), &file).ok());
  EXPECT_EQ(file.edits(1).remove().id(), 18446744073709551557U);
  std::string json;
  ASSERT_TRUE(google::protobuf::util::MessageToJsonString(file, &json).ok());
  EXPECT_EQ(ParseEdits(json)->SerializeAsString(), file.SerializeAsString());
}

TEST_F(EditFiles, StayWholeWhenASaveFails) {
  const EditList few(edits_.begin(), edits_.begin() + 2);
  ASSERT_TRUE(WriteEditFile(path_, "", few).ok());
  rlimit limit{};
  getrlimit(RLIMIT_FSIZE, &limit);
  const rlimit small{4096, limit.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  const absl::Status status = WriteEditFile(path_, "", edits_);
  setrlimit(RLIMIT_FSIZE, &limit);
  std::signal(SIGXFSZ, handler);
  EXPECT_THAT(std::string(status.message()), HasSubstr("cannot save the edits: File too large"));
  EXPECT_EQ(KeyOfFile(), EditsKey(few));
  EXPECT_EQ(std::distance(fs::directory_iterator(folder_), {}), 1);
  EXPECT_FALSE(WriteEditFile(folder_, "", few).ok());
}

TEST_F(EditFiles, KeepTheirLinksAndPermissions) {
  ASSERT_TRUE(WriteEditFile(path_, "", {}).ok());
  fs::permissions(path_, fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("world.json", folder_ / "link.json");
  ASSERT_TRUE(WriteEditFile(folder_ / "link.json", "", edits_).ok());
  EXPECT_EQ(KeyOfFile(), EditsKey(edits_));
  EXPECT_EQ(fs::status(path_).permissions(), fs::perms::owner_read | fs::perms::owner_write);
}

TEST(EditText, IsReadAsPeopleWriteIt) {
  const std::string plain =
      ParseEdits(
          R"({"edits": [{"id": 7, "shape": {"disc": {"radius": 2}, "clear_objects": true}}]})")
          ->SerializeAsString();
  for (const char* text :
       {"\uFEFF{Edits: [{ID: '7', shape: {disc: {radius: '2',}, clearObjects: yes}},], // Mine.\n}",
        "[{id: 7.0, shape: {disc: {radius: 2}, clear-objects: 1}, remove: null}]",
        "{edits: {id: 7, shape: {disc: {radius: 2}, clear_objects: true}}}"}) {
    EXPECT_EQ(ParseEdits(text).value().SerializeAsString(), plain) << text;
  }
}

TEST(EditText, IsRefusedWithThePlaceAndTheCause) {
  EXPECT_THAT(ErrorOf("{brushes: [],\n version: 2}"), HasSubstr("e.json:2:11: version is 2; this"));
  EXPECT_THAT(ErrorOf("{edit: []}"), HasSubstr("the file of edits has no field \"edit\"; did you"));
  EXPECT_THAT(ErrorOf("[{id: -1}]"), HasSubstr("edits.0.id is \"-1\"; it must be a whole number"));
  EXPECT_THAT(ErrorOf("[{id: 18446744073709551616}]"), HasSubstr("whole number"));
  EXPECT_THAT(ErrorOf("[{remove: {id: 1.2345678901234567e19}}]"), HasSubstr("in plain digits"));
  EXPECT_THAT(ErrorOf("[{id: 1, level: 2}]"), HasSubstr("did you mean \"level\" inside \"shape\""));
  EXPECT_THAT(ErrorOf("[{shape: {disc: {x: null}}}]"), HasSubstr("edits.0.shape.disc.x is"));
  EXPECT_THAT(ErrorOf("[{shape: {path: {points: [{z: null}]}}}]"), HasSubstr("was it NaN?"));
  EXPECT_THAT(ErrorOf("[{place: {x: null}}]"), HasSubstr("was it NaN?"));
  EXPECT_EQ(ErrorOf("[{remove: {id: 1, x: null, z: null}}]"), "");
  EXPECT_THAT(ErrorOf(""), HasSubstr("an empty file of edits is {}"));
}

}  // namespace
}  // namespace terrace
