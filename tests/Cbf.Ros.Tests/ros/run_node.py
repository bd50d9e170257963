"""Runs examples/ros/cbf_node.py against a stand-in for rclpy, and prints what it published as JSON.

Usage: run_node.py NODE PARAMETERS_JSON [ARGUMENTS OF CBF DRIVE]

As in rclpy, a message refuses a field that it lacks and a value of another type. The stand-in plays the other nodes
too: it sends poses and velocities, sound and unsound, calls the stop service, and shuts down.
"""

import copy
import json
import math
import runpy
import sys
import time
import types

PARAMETERS = json.loads(sys.argv[2])
START_X_M, FIX_Y_M = -1.0, 0.06
published = {"odom": [], "tf": [], "warnings": []}
callbacks = {}
script = None


def message(**defaults):
    class Message:
        def __init__(self):
            self.__dict__.update(copy.deepcopy(defaults))

        def __setattr__(self, name, value):
            kind = type(self.__dict__[name])
            assert type(value) is kind, f"{name} cannot be {value!r}"
            self.__dict__[name] = value

    return Message


Stamp = message(sec=0, nanosec=0)
Header = message(stamp=Stamp(), frame_id="")
Vector = message(x=0.0, y=0.0, z=0.0)
Quaternion = message(x=0.0, y=0.0, z=0.0, w=1.0)
Pose = message(position=Vector(), orientation=Quaternion())
Twist = message(linear=Vector(), angular=Vector())
PoseWithCovariance = message(pose=Pose(), covariance=[0.0] * 36)


class Time:
    def __init__(self, *, nanoseconds):
        self.nanoseconds = nanoseconds

    @staticmethod
    def from_msg(stamp):
        return Time(nanoseconds=stamp.sec * 10**9 + stamp.nanosec)

    def to_msg(self):
        stamp = Stamp()
        stamp.sec, stamp.nanosec = divmod(self.nanoseconds, 10**9)
        return stamp


class Node:
    def __init__(self, name):
        self.name = name

    def declare_parameter(self, name, default):
        assert type(PARAMETERS.get(name, default)) is type(default), name
        return types.SimpleNamespace(value=PARAMETERS.get(name, default))

    def create_publisher(self, kind, topic, qos):
        return types.SimpleNamespace(publish=published[topic].append)

    def create_subscription(self, kind, topic, callback, qos):
        callbacks[topic] = (kind, callback)

    def create_service(self, kind, name, callback):
        callbacks[name] = (kind, callback)

    def get_clock(self):
        return types.SimpleNamespace(now=lambda: Time(nanoseconds=time.time_ns()))

    def get_logger(self):
        return types.SimpleNamespace(warning=lambda text, throttle_duration_sec: published["warnings"].append(text))

    def destroy_node(self):
        callbacks.clear()


def send_velocity(speed):
    kind, callback = callbacks["cmd_vel"]
    command = kind()
    (command if kind is Twist else command.twist).linear.x = speed
    callback(command)


def send_pose(frame, y_m):
    kind, callback = callbacks["pose"]
    fix = kind()
    fix.header.frame_id, fix.header.stamp = frame, Time(nanoseconds=time.time_ns() - 50_000_000).to_msg()
    place = (fix.pose if isinstance(fix.pose, Pose) else fix.pose.pose).position
    place.x, place.y = START_X_M, y_m
    callback(fix)


def other_nodes():
    """Each yield is one turn of the executor. Time is counted in the periods that have been published."""
    while len(published["odom"]) < 40:
        yield
    send_pose("camera", 0.5)
    send_pose("map", math.nan)
    send_pose("map", FIX_Y_M)
    send_velocity(math.nan)
    while len(published["odom"]) < 50:
        yield
    while len(published["odom"]) < 130:
        send_velocity(0.4)
        yield
    assert callbacks["~/stop"][1](None, types.SimpleNamespace()).success


def spin_once(node, timeout_sec):
    time.sleep(0.04)
    if next(script, "ended") == "ended":
        raise KeyboardInterrupt


def module(name, **members):
    sys.modules[name] = types.SimpleNamespace(**members)


module("rclpy", init=lambda: None, ok=lambda: True, spin_once=spin_once, try_shutdown=lambda: None)
module("rclpy.executors", ExternalShutdownException=InterruptedError)
module("rclpy.node", Node=Node)
module("rclpy.qos", QoSProfile=dict, ReliabilityPolicy=types.SimpleNamespace(BEST_EFFORT=2))
module("rclpy.time", Time=Time)
module("rclpy.utilities", remove_ros_args=lambda arguments: [arguments[0], *arguments[3:]])
module("std_srvs.srv", Trigger=object)
module("tf2_ros", TransformBroadcaster=lambda node: types.SimpleNamespace(sendTransform=published["tf"].append))
module("nav_msgs.msg", Odometry=message(
    header=Header(), child_frame_id="", pose=PoseWithCovariance(),
    twist=message(twist=Twist(), covariance=[0.0] * 36)()))
module(
    "geometry_msgs.msg",
    Twist=Twist,
    TwistStamped=message(header=Header(), twist=Twist()),
    PoseStamped=message(header=Header(), pose=Pose()),
    PoseWithCovarianceStamped=message(header=Header(), pose=PoseWithCovariance()),
    TransformStamped=message(
        header=Header(), child_frame_id="", transform=message(translation=Vector(), rotation=Quaternion())()))

script = other_nodes()
status = runpy.run_path(sys.argv[1])["main"]()
json.dump(published, sys.stdout, default=vars)
sys.exit(status)
