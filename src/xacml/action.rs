//! The actions of ModeShape, on which Fedora's authorization was built.

pub const READ: &str = "read";
pub const ADD_NODE: &str = "add_node";
pub const SET_PROPERTY: &str = "set_property";
pub const REMOVE: &str = "remove";
pub const REMOVE_CHILD_NODES: &str = "remove_child_nodes";
pub const READ_ACCESS_CONTROL: &str = "read_access_control";
pub const MODIFY_ACCESS_CONTROL: &str = "modify_access_control";

pub const ALL: [&str; 7] =
    [READ, ADD_NODE, SET_PROPERTY, REMOVE, REMOVE_CHILD_NODES, READ_ACCESS_CONTROL, MODIFY_ACCESS_CONTROL];
